"""PCRE2 as a judge of single lines. Its timing is done in the harness."""
import ctypes
import functools
import weakref
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_uint32, c_void_p

from .failure import Failure

NO_MATCH = -1
UNSET = c_size_t(-1).value
JIT_COMPLETE = 1


class GaveUp(Failure):
    """PCRE2 ran into its limit on backtracking."""


@functools.cache
def library() -> ctypes.CDLL:
    pcre2 = ctypes.CDLL("libpcre2-8.so.0")
    pcre2.pcre2_compile_8.restype = c_void_p
    pcre2.pcre2_compile_8.argtypes = [c_char_p, c_size_t, c_uint32, c_void_p, c_void_p, c_void_p]
    pcre2.pcre2_match_data_create_from_pattern_8.restype = c_void_p
    pcre2.pcre2_get_ovector_pointer_8.restype = POINTER(c_size_t)
    pcre2.pcre2_match_8.argtypes = [c_void_p, c_char_p, c_size_t, c_size_t, c_uint32, c_void_p,
                                    c_void_p]
    return pcre2


class Regex:
    def __init__(self, pattern: str) -> None:
        pcre2, text, error, place = library(), pattern.encode(), c_int(), c_size_t()
        self.code = c_void_p(pcre2.pcre2_compile_8(text, len(text), 0, byref(error), byref(place),
                                                   None))
        if not self.code:
            raise Failure(f"PCRE2 refuses a pattern with error {error.value}, after "
                          f"{text[:place.value][-40:]!r}")
        pcre2.pcre2_jit_compile_8(self.code, JIT_COMPLETE)
        self.data = c_void_p(pcre2.pcre2_match_data_create_from_pattern_8(self.code, None))
        weakref.finalize(self, pcre2.pcre2_code_free_8, self.code)
        weakref.finalize(self, pcre2.pcre2_match_data_free_8, self.data)

    def search(self, text: bytes) -> int:
        """One more than the last group that took part, or 0 if there is no match."""
        count: int = library().pcre2_match_8(self.code, text, len(text), 0, 0, self.data, None)
        if count < NO_MATCH:
            raise GaveUp(f"PCRE2 gave up with error {count} on {text[:80]!r}")
        return max(count, 0)

    def matches(self, line: str) -> bool:
        return self.search(line.encode()) > 0

    def groups(self, line: str) -> dict[int, str]:
        """The text of each group that took part, by its number."""
        text = line.encode()
        count = self.search(text)
        bounds = library().pcre2_get_ovector_pointer_8(self.data)
        return {group: text[bounds[2 * group]:bounds[2 * group + 1]].decode()
                for group in range(1, count) if bounds[2 * group] != UNSET}
