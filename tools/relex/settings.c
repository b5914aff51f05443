#include "settings.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "messages.h"

void name_list_add(name_list *list, const char *name, size_t size)
{
    list->names =
        (char **)allocated(reallocarray((void *)list->names, list->count + 1, sizeof(char *)));
    list->names[list->count++] = allocated(strndup(name, size));
}

bool name_list_has(const name_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->names[i], name) == 0)
            return true;
    return false;
}

void name_list_free(name_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->names[i]);
    free((void *)list->names);
}

void settings_set_library(run_settings *settings, relex_option option, int64_t value)
{
    size_t last = settings->library_value_count++;
    settings->library_values =
        allocated(reallocarray(settings->library_values, last + 1, sizeof(library_value)));
    settings->library_values[last] = (library_value){option, value};
}

int64_t settings_get_library(const run_settings *settings, relex_option option)
{
    for (size_t i = settings->library_value_count; i-- > 0;)
        if (settings->library_values[i].option == option)
            return settings->library_values[i].value;
    return relex_options_get(NULL, option);
}

bool settings_name_files(const run_settings *settings)
{
    return settings->with_filename || input_has_several_files(&settings->input);
}

bool settings_want_color(const run_settings *settings)
{
    if (settings->color != COLOR_AUTO)
        return settings->color == COLOR_ALWAYS;
    const char *no_color = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(STDOUT_FILENO) && !(no_color && *no_color) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

void append_shell_word(rx_text *line, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
    if (*word && word[strspn(word, plain)] == '\0') {
        rx_text_printf(line, " %s", word);
        return;
    }
    rx_text_append_string(line, " '");
    for (; *word; word++)
        rx_text_append(line, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    rx_text_append_string(line, "'");
}

void settings_append_command(rx_text *line, const run_settings *settings, const char *word,
                             const char *replacement)
{
    rx_text_append_string(line, "relex");
    for (char *const *each = settings->words; *each; each++)
        if (*each != word || replacement)
            append_shell_word(line, *each == word ? replacement : *each);
}

void settings_free(run_settings *settings)
{
    name_list_free(&settings->directives);
    name_list_free(&settings->time.fields);
    name_list_free(&settings->dropped);
    name_list_free(&settings->kinds);
    name_list_free(&settings->kept);
    name_list_free(&settings->fields);
    name_list_free(&settings->comparisons);
    for (size_t i = 0; i < settings->then_count; i++) {
        free(settings->thens[i].field);
        relex_slot_release(settings->thens[i].slot);
    }
    free(settings->thens);
    free(settings->sources);
    free(settings->library_values);
    free((void *)settings->operands);
}
