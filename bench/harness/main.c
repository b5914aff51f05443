/* relex-race: the timing loop behind bench/run. All entrants share one process and one input.
 *
 *   relex-race SPEC FILE CPU ROUNDS TURN_MS [NAME TYPE ARGUMENT]...
 *
 * In place of SPEC there may be --grok-file FILE or --pcre-file FILE, after any --patterns PATH.
 * An empty CPU is the host. It prints JSON: the seconds of one pass in each round for each
 * entrant, and why any was left out. It fails unless all that ran gave the same tokens. */
#include "entrants.h"
#include "output.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The words after the rules. */
enum { FILE_NAME, CPU, ROUNDS, TURN_MS, FIRST_ENTRANT };

static const char *enter(race *race, const char *name, const char *type, entry *entry)
{
    static const struct {
        const char *type;
        entrant_fn *enter;
    } TYPES[] = {
        {"relex", enter_relex},
        {"relex-fields", enter_relex_fields},
        {"pcre2", enter_pcre2},
        {"pcre2-fields", enter_pcre2_fields},
        {"peer", enter_peer},
        {"yardstick", enter_yardstick},
        {"memcpy", enter_memcpy},
        {"relex-records", enter_relex_records},
        {"pcre2-records", enter_pcre2_records},
        {"pcre2-matches", enter_pcre2_matches},
        {"relex-json", enter_relex_json},
        {"relex-matches-json", enter_relex_matches_json},
        {"relex-message-records", enter_relex_message_records},
        {"pcre2-message-records", enter_pcre2_message_records},
        {"relex-message-tokens", enter_relex_message_tokens},
        {"relex-message-fields", enter_relex_message_fields},
        {"relex-one-call", enter_relex_one_call},
        {"pcre2-message-fields", enter_pcre2_message_fields},
        {"command", enter_command},
    };
    if (race->count == MAX_RUNNERS)
        return "too many entrants";
    for (size_t i = 0; i < sizeof TYPES / sizeof *TYPES; i++) {
        if (strcmp(type, TYPES[i].type) != 0)
            continue;
        const char *failure = TYPES[i].enter(&race->runners[race->count], entry);
        if (!failure)
            race->runners[race->count++].name = name;
        return failure;
    }
    return "no such type of entrant";
}

static void enter_all(race *race, entry *entry, char **words)
{
    fputs("{\"left_out\": {", stdout);
    for (const char *comma = ""; *words; words += 3) {
        entry->argument = words[2];
        const char *failure = enter(race, words[0], words[1], entry);
        if (!failure)
            continue;
        fputs(comma, stdout);
        print_json_string(words[0]);
        fputs(": ", stdout);
        print_json_string(failure);
        comma = ", ";
    }
    fputs("},\n", stdout);
}

static void print_times(const race *race)
{
    printf(" \"tokens\": %" PRIu64 ", \"seconds\": {", race->runners[0].checked.tokens);
    for (size_t i = 0; i < race->count; i++) {
        fputs(i ? ",\n  " : "\n  ", stdout);
        print_json_string(race->runners[i].name);
        for (unsigned round = 0; round < race->rounds; round++)
            printf("%s%.6g", round ? ", " : ": [", race->runners[i].seconds[round]);
        putchar(']');
    }
    puts("}}");
}

static int run(race *race, const rules *rules, input *input, char **argv)
{
    if (!input_read(input, argv[FILE_NAME])) {
        complain(input->name, strerror(errno));
        return EXIT_TROUBLE;
    }
    if (input->size == 0 || input->size > INT32_MAX - 2) {
        complain(input->name, "must hold from 1 byte to 2 GiB, the most that flex can scan");
        return EXIT_TROUBLE;
    }
    entry entry = {.rules = rules,
                   .cpu = *argv[CPU] ? argv[CPU] : NULL,
                   .input = input,
                   .rounds = race->rounds};
    enter_all(race, &entry, argv + FIRST_ENTRANT);
    if (!race_run(race, input)) {
        complain(input->name, race->failure);
        return EXIT_BAD_DATA;
    }
    print_times(race);
    return EXIT_SUCCESS;
}

/* Returns the words that follow the rules, or NULL. */
static char **read_rules(rules *rules, char **words)
{
    for (; words[0] && words[1] && strcmp(words[0], "--patterns") == 0; words += 2)
        if (!rules_add(rules, OPTION_DEFINITIONS, words[1]))
            return NULL;
    if (!words[0] || !words[1])
        return NULL;
    bool is_grok = strcmp(words[0], "--grok-file") == 0;
    if (is_grok || strcmp(words[0], "--pcre-file") == 0)
        return rules_add(rules, is_grok ? OPTION_GROK_FILE : OPTION_PCRE_FILE, words[1]) ? words + 2
                                                                                         : NULL;
    rules->name = words[0];
    return words + 1;
}

int main(int argc, char **argv)
{
    rules rules = {0};
    char **words = read_rules(&rules, argv + 1);
    ptrdiff_t count = words ? argv + argc - words : 0;
    long rounds = count > FIRST_ENTRANT ? strtol(words[ROUNDS], NULL, 10) : 0;
    int status = EXIT_TROUBLE;
    if (rounds < 1 || rounds > MAX_ROUNDS || (count - FIRST_ENTRANT) % 3 != 0) {
        complain("usage", "SPEC FILE CPU ROUNDS TURN_MS [NAME TYPE ARGUMENT]...");
    } else {
        race race = {.rounds = (unsigned)rounds, .turn = strtod(words[TURN_MS], NULL) / 1e3};
        input input;
        status = run(&race, &rules, &input, words);
        race_release(&race);
        free(input.text);
    }
    rules_free(&rules);
    return status;
}
