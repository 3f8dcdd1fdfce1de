/* What a stream says when it is asked for its next item. */
#pragma once

typedef enum {
    STEP_ROW,
    STEP_END,   /* Only ever after the whole answer. */
    STEP_ERROR, /* The rows so far are not the answer. */
} Step;
