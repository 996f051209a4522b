/* Many runs from one start, for the sanitizers take longer to start than a short run does. */
#ifndef TESTS_SIM_SERVE_H
#define TESTS_SIM_SERVE_H

/* Standard input is a socket. Each message on it is a command line, with a NUL after each word, and
 * is run in a process of its own. The answer is one byte: the exit status, or 128 + a signal.
 * Returns only in such a process, with its words. */
char **sim_serve(void);

#endif
