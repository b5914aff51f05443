"""--follow under the real logrotate: no line is lost or repeated, and no loss is reported."""

import random
import unittest

from logrotate import all_cases, find_faults


class Logrotate(unittest.TestCase):
    def test_a_sample_of_its_modes(self):
        self.assertEqual(list(find_faults(random.Random(1).sample(all_cases(), 72))), [])
