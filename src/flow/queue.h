/* A list of items that hold their own links. */
#ifndef EIFELTRACE_FLOW_QUEUE_H
#define EIFELTRACE_FLOW_QUEUE_H

#include <stddef.h>

typedef struct et_queue_link {
    struct et_queue_link *next;
    struct et_queue_link *previous;
} et_queue_link;

/* Zero is empty. */
typedef struct {
    et_queue_link *first;
    et_queue_link *last;
    size_t length;
} et_queue;

static inline void et_queue_append(et_queue *queue, et_queue_link *link)
{
    *link = (et_queue_link){NULL, queue->last};
    *(queue->last ? &queue->last->next : &queue->first) = link;
    queue->last = link;
    queue->length++;
}

static inline void et_queue_remove(et_queue *queue, const et_queue_link *link)
{
    *(link->previous ? &link->previous->next : &queue->first) = link->next;
    *(link->next ? &link->next->previous : &queue->last) = link->previous;
    queue->length--;
}

#endif
