#ifndef RELEX_TOOL_JSON_DRAFT_H
#define RELEX_TOOL_JSON_DRAFT_H

#include "json/keys.h"

/* Makes the form for keys->forms->present, in one allocation. */
json_form *draft_form(const json_keys *keys);

#endif
