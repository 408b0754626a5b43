/* Which sending each arrival of a cell can be, and which it most likely is. */
#ifndef EIFELTRACE_PAIR_READING_H
#define EIFELTRACE_PAIR_READING_H

#include "cell.h"

/* Some of a cell's sendings: bit i stands for sendings[i]. */
typedef uint32_t et_sending_set;

static inline et_sending_set et_sending_bit(size_t sending)
{
    return (et_sending_set)1 << sending;
}

typedef struct {
    /* By arrival. Both are empty for an orphan, whose sending the near capture lacks. */
    et_sending_set possible[ET_CELL_ARRIVALS];
    et_sending_set likeliest[ET_CELL_ARRIVALS]; /* one of the possible */
    bool is_guessed[ET_CELL_ARRIVALS];          /* it holds their bytes, but bears other marks */
    et_sending_set copies;                      /* the network's, of other sendings */
    bool has_missed;        /* the ACKs report an arrival before any that the far capture shows */
    et_sending_set missed;  /* what that can have been */
    bool has_missed_repeat; /* a D-SACK reports a second arrival, and the capture has none */
} et_reading;

/* Sets the oldest and newest of a cell's arrivals. Visit every cell with it before any reading. */
void et_reading_bracket(et_leg *leg, const et_leg_cell *cell);

void et_reading_init(et_reading *reading, const et_leg *leg, const et_leg_cell *cell);

/* delivery.c: first visit every cell with the one, then call the other. */
void et_delivery_visit(et_leg *leg, const et_leg_cell *cell);
void et_delivery_weigh_absences(et_leg *leg);

/* history.c: then visit every cell with this. */
void et_history_visit(et_leg *leg, const et_leg_cell *cell);

#endif
