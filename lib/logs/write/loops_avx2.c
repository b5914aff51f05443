#define RX_SIMD_AVX2
#include "logs/write/json_loops.h"
#include "logs/write/table_loops.h"

const rx_writer_loops rx_avx2_loops = {append_objects, append_json_value, append_csv_rows,
                                       append_tsv_rows};
