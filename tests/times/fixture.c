#include "fixture.h"

#include <criterion/criterion.h>

converter open_converter(const char *zone, int year, const char *order)
{
    converter self = {0};
    cr_assert(rx_time_rules_init(&self.rules, zone, year, order), "no zone %s", zone);
    return self;
}

const char *convert(converter *self, const char *text)
{
    self->fault =
        rx_read_time(&self->reader, &self->rules, &self->trail, text, strlen(text), &self->instant);
    char *end = self->result;
    if (self->fault == RX_TIME_IS_CLEAR)
        end = rx_put_rfc3339(end, &self->reader, &self->instant);
    *end = '\0';
    return self->result;
}
