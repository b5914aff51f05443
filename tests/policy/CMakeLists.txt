relex_add_suite(policy policy.c)
