/* Asks the processor for memory that will be needed soon. Any address but NULL is harmless. */
#ifndef EIFELTRACE_BASE_PREFETCH_H
#define EIFELTRACE_BASE_PREFETCH_H

#include <stddef.h>

#define ET_CACHE_LINE ((size_t)64)

/* `size` should be a constant, so that the loop unrolls. */
static inline void et_prefetch(const void *start, size_t size)
{
#pragma GCC unroll 32
    for (size_t at = 0; at < size; at += ET_CACHE_LINE)
        __builtin_prefetch((const char *)start + at);
    /* GCC drops a call that does nothing but prefetch. */
    __asm__ volatile("");
}

static inline void et_prefetch_to_write(void *start, size_t size)
{
#pragma GCC unroll 32
    for (size_t at = 0; at < size; at += ET_CACHE_LINE)
#ifdef __x86_64__
        /* Harmless on every such processor, but compilers use it only when told the model. */
        __asm__ volatile("prefetchw %0" : : "m"(((char *)start)[at]));
#else
        __builtin_prefetch((char *)start + at, 1);
#endif
}

#endif
