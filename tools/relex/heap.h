/* Sets up malloc for a short, fast process. */
#ifndef RELEX_TOOL_HEAP_H
#define RELEX_TOOL_HEAP_H

/* To be called first. If any of it fails, the program is only slower. */
void heap_prepare(void);

/* To be called before any of them starts. */
void heap_expect_threads(unsigned count);

#endif
