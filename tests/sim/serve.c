#include "tests/sim/serve.h"

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/sim/core/audit.h"

#define LINE_BYTES 8192u

static char **split(char *line, size_t length)
{
    static char *words[LINE_BYTES];
    size_t total = 0;
    for (size_t at = 0; at < length; at += strlen(line + at) + 1)
        words[total++] = line + at;
    return words;
}

char **sim_serve(void)
{
    static char line[LINE_BYTES + 1];
    ssize_t length;
    while ((length = read(STDIN_FILENO, line, LINE_BYTES)) > 0) {
        int status;
        if (length == LINE_BYTES)
            sim_usage_error("too long", "a command line");
        pid_t child = fork();
        if (child == 0)
            return split(line, (size_t)length);
        if (child < 0 || waitpid(child, &status, 0) != child)
            sim_usage_error("cannot start", "a process");
        uint8_t answer =
            (uint8_t)(WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
        if (write(STDIN_FILENO, &answer, 1) != 1)
            break;
    }
    _exit(SIM_EXIT_FINISHED);
}
