/* The relex program: usage/ reads the command line, input/ the files, and commands/ print. */
#include <string.h>

#include "commands/commands.h"
#include "heap.h"
#include "output.h"
#include "usage/usage.h"

static exit_status run(run_settings *settings, int argc, char **argv)
{
    int name_at = find_command_name(argc, argv);
    if (name_at < argc) {
        settings->command = find_command(argv[name_at]);
        if (!settings->command)
            return STATUS_TROUBLE;
        /* What is left is the command's own line, with its name first. */
        char *name = argv[name_at];
        memmove((void *)(argv + 2), (void *)(argv + 1), (size_t)(name_at - 1) * sizeof *argv);
        argv[1] = name;
        argv++;
        argc--;
        if (settings->command->run_with_arguments)
            return (exit_status)settings->command->run_with_arguments(argc, argv);
    }
    if (!read_arguments(settings, argc, argv))
        return STATUS_TROUBLE;
    if (settings->help || settings->help_all)
        return print_help(settings->command, settings->help_all);
    if (settings->version)
        return print_version();
    if (!settings->command)
        return fail(STATUS_TROUBLE, "a command is needed; 'relex --help' lists them");
    return settings->command->run(settings);
}

int main(int argc, char **argv)
{
    heap_prepare();
    run_settings settings = {.stage = STAGE_NOT_GIVEN};
    exit_status status = run(&settings, argc, argv);
    settings_free(&settings);
    return input_exit_status((int)(output_close() ? status : STATUS_TROUBLE));
}
