/* The members of JSON objects. The command line's tests compare random ones with Python's. */
#include "relex/relex.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static const char object[] =
    "{\"a\\u00e9\":\"x\\n, and more than one block of text\",\"i\":-12,\"f\":9223372036854775808,"
    "\"o\":{\"k\":[true,false,null,1.5e+3,\"]\"]}}";

static void expect_member(const relex_field *field, const char *name, const char *text,
                          relex_field_type type)
{
    cr_expect(field->name_size == strlen(name) && !memcmp(field->name, name, strlen(name)), "%s",
              name);
    cr_expect(field->size == strlen(text) && !memcmp(field->text, text, strlen(text)), "%s", name);
    cr_expect(field->type == type && field->capture == RELEX_NOT_FOUND, "%s", name);
}

Test(members, have_names_values_and_types)
{
    relex_fields *fields = relex_fields_new();
    const relex_field *list;
    size_t count;
    cr_assert_eq(relex_fields_members(fields, object, strlen(object), &list, &count), RELEX_OK);
    cr_assert_eq(count, 4);
    expect_member(&list[0], "aé", "x\n, and more than one block of text", RELEX_FIELD_STRING);
    expect_member(&list[1], "i", "-12", RELEX_FIELD_INT);
    expect_member(&list[2], "f", "9223372036854775808", RELEX_FIELD_FLOAT);

    cr_assert_eq(relex_fields_members(fields, list[3].text, list[3].size, &list, &count), RELEX_OK);
    cr_assert_eq(count, 1);
    expect_member(&list[0], "k", "[true,false,null,1.5e+3,\"]\"]", RELEX_FIELD_JSON);
    relex_fields_free(fields);
}

/* Each is in memory of just its size, so that a sanitizer sees any read past it. */
Test(members, of_an_object_that_is_cut_and_closed_are_refused)
{
    relex_fields *fields = relex_fields_new();
    size_t accepted = 0;
    for (size_t size = 1; size < strlen(object); size++) {
        char *text = memcpy(malloc(size), object, size);
        text[size - 1] = '}';
        const relex_field *list;
        size_t count;
        relex_status status = relex_fields_members(fields, text, size, &list, &count);
        cr_expect(status == RELEX_OK || (status == RELEX_ERROR_UNMATCHED && count == 0));
        accepted += status == RELEX_OK;
        free(text);
    }
    /* With no member, after the string, and after each digit of the two numbers */
    cr_expect_eq(accepted, 1 + 1 + 2 + 19);
    relex_fields_free(fields);
}

Test(members, come_from_captures_that_expand)
{
    const char spec[] = "%%\n(?<t:time>a)(?<j:json>b)(?<l:logfmt>c)(?<n:lines>d) return R;\n";
    relex_scanner *scanner;
    cr_assert_eq(relex_compile(spec, strlen(spec), "spec", NULL, &scanner, NULL), RELEX_OK);
    for (uint32_t i = 0; i < 5; i++)
        cr_expect_eq(relex_scanner_capture_expands(scanner, 1, i), i == 1 || i == 2);
    cr_expect_eq(relex_scanner_capture(scanner, 1, 0)->type, RELEX_FIELD_TIME);
    cr_expect_eq(relex_scanner_capture(scanner, 1, 2)->type, RELEX_FIELD_STRING);
    relex_scanner_release(scanner);
}
