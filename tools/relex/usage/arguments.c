/* Options may stand anywhere, as "--name value" or "--name=value", until a "--". Names are not
 * abbreviated, so that a new option can never change the meaning of a script. */
#include <ctype.h>
#include <stdlib.h>

#include "support/suggest.h"
#include "support/text.h"
#include "usage/usage.h"

/* "-" is an operand, and so are "-5" and "-?[0-9]+", which `match` is often given. */
static bool is_option(const char *word)
{
    return word[0] == '-' && (word[1] == '-' || isalpha((unsigned char)word[1]));
}

/* Finds a long option, which may have "=value" attached, or else the letter that `word` ends in. */
static const option *find_option(const char *word, unsigned for_commands)
{
    size_t size = strcspn(word, "=");
    for (const option *row = options; row < options + option_count; row++) {
        if (!(row->commands & for_commands))
            continue;
        if (word[1] == '-' ? strlen(row->name) == size && memcmp(row->name, word, size) == 0
                           : row->letter == word[1] && word[2] == '\0')
            return row;
    }
    return NULL;
}

static const command *lookup_command(const char *name)
{
    for (size_t i = 0; i < command_count; i++)
        if (strcmp(commands[i].name, name) == 0)
            return &commands[i];
    return NULL;
}

int find_command_name(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        if (!is_option(argv[i]))
            return i;
        const option *row = find_option(argv[i], ~0U);
        if (i + 1 == argc || strchr(argv[i], '='))
            continue;
        /* An option that the table lacks may be one of `gen`, and have a value. */
        if (row ? row->value != NULL : !is_option(argv[i + 1]) && !lookup_command(argv[i + 1]))
            i++;
    }
    return argc;
}

const command *find_command(const char *name)
{
    const command *found = lookup_command(name);
    if (found)
        return found;
    rx_suggestion meant = {.typed = name};
    for (size_t i = 0; i < command_count; i++)
        rx_suggestion_offer(&meant, commands[i].name);
    rx_suggestion_offer(&meant, "--help");
    say("unknown command '%s'%s", name,
        meant.text[0] ? meant.text : "; 'relex --help' lists the commands");
    return NULL;
}

static unsigned command_bit(const run_settings *settings)
{
    return settings->command ? settings->command->bit : FOR_NO_COMMAND;
}

static void refuse_option(const run_settings *settings, const char *word)
{
    char *name = allocated(strndup(word, strcspn(word, "=")));
    rx_text owners = {0};
    for (size_t i = 0; i < command_count; i++)
        if (find_option(name, commands[i].bit))
            rx_text_printf(&owners, "%s%s", owners.size > 0 ? ", " : "", commands[i].name);
    rx_suggestion meant = {.typed = name};
    for (size_t i = 0; i < option_count; i++)
        if ((options[i].commands & command_bit(settings)) && options[i].help)
            rx_suggestion_offer(&meant, options[i].name);

    if (owners.size == 0)
        say("unknown option '%s'%s", name,
            meant.text[0] ? meant.text : "; --help lists the options, and -- ends them");
    else
        say("%s means nothing %s%s; it is for %s", name,
            settings->command ? "to " : "without a command",
            settings->command ? settings->command->name : "", rx_text_string(&owners));
    rx_text_free(&owners);
    free(name);
}

/* Reads the option `word`. If its value is the word after it, takes that from `*rest`. */
static bool read_option(run_settings *settings, const char *word, char ***rest)
{
    const option *row = find_option(word, command_bit(settings));
    if (!row) {
        refuse_option(settings, word);
        return false;
    }
    if (row->lex_only & command_bit(settings))
        settings->lex_option = row->name;
    if (row->patterns_only)
        settings->patterns_option = row->name;
    const char *value = strchr(word, '=');
    if (value)
        value++;
    else if (row->value && **rest)
        value = *(*rest)++;
    if (!row->value == !value)
        return row->read(settings, row, value);
    if (value)
        say("%s takes no value", row->name);
    else
        say("%s needs a value: %s", row->name, row->value);
    return false;
}

/* Reads "-iH" as "-i -H". Anything else after one dash is reported whole. */
static bool read_letters(run_settings *settings, const char *word, char ***rest)
{
    for (const char *letter = word + 1; *letter; letter++) {
        const char single[] = {'-', *letter, '\0'};
        bool known = *letter != '-' && find_option(single, ~0U);
        if (!read_option(settings, known ? single : word, rest))
            return false;
    }
    return true;
}

static bool has_patterns_in(const run_settings *settings, size_t group)
{
    for (size_t i = 0; i < settings->source_count; i++)
        if (settings->sources[i].group == group &&
            settings->sources[i].option != OPTION_DEFINITIONS)
            return true;
    return false;
}

static bool options_suit_the_rules(const run_settings *settings)
{
    bool has_any_pattern = settings->input.has_patterns;
    for (size_t i = 0; i < settings->then_count; i++) {
        const second_parse *then = &settings->thens[i];
        if (!then->spec && !has_patterns_in(settings, i + 1)) {
            say("--then %s needs patterns after it, or a spec: --then %s=auto", then->field,
                then->field);
            return false;
        }
        has_any_pattern |= !then->spec;
    }
    if (settings->next_name)
        return refuse_lone_name(settings);
    if (settings->input.has_patterns && settings->lex_option)
        say("%s is for lex syntax, and means nothing to grok and Perl patterns",
            settings->lex_option);
    else if (!has_any_pattern && settings->patterns_option)
        say("%s needs a pattern: give --grok, --pcre, --grok-file or --pcre-file",
            settings->patterns_option);
    else
        return true;
    return false;
}

/* Patterns stand for the first operand, so that one fewer is needed. */
static bool check_operands(const run_settings *settings)
{
    const command *self = settings->command;
    size_t replaced = settings->input.has_patterns;
    const char *remark = replaced ? ", with patterns in place of the first operand" : "";
    if (settings->operand_count + replaced < self->least_operands)
        say("missing operand; usage: relex %s %s%s", self->name, self->operands, remark);
    else if (settings->operand_count + replaced > self->most_operands)
        say("extra operand '%s'; usage: relex %s %s%s",
            settings->operands[self->most_operands - replaced], self->name, self->operands, remark);
    else
        return true;
    return false;
}

bool read_arguments(run_settings *settings, int argc, char **argv)
{
    settings->operands = (const char **)allocated(calloc((size_t)argc + 1, sizeof(char *)));
    settings->words = argv;
    bool options_ended = false;
    for (char **rest = argv + (argc > 0); *rest;) {
        const char *word = *rest++;
        if (options_ended || !is_option(word))
            settings->operands[settings->operand_count++] = word;
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else if (!(word[1] == '-' ? read_option : read_letters)(settings, word, &rest))
            return false;
    }
    settings->input.files = settings->operands;
    settings->input.file_count = settings->operand_count;
    if (!settings->input.has_patterns && settings->operand_count > 0) {
        settings->spec = *settings->input.files++;
        settings->input.file_count--;
    }
    return !settings->command || settings->help || settings->help_all || settings->version ||
           (options_suit_the_rules(settings) && check_operands(settings));
}
