/* A thin vocabulary over LLVM's builder, so that an emitter reads like the loop that it emits.
 *
 * Every pointer is to bytes. Integers are unsigned. Variables are stack slots, which LLVM turns
 * into SSA. Where a name ends in _n, its last operand is a constant, spread over any vector. */
#ifndef RX_JIT_IR_H
#define RX_JIT_IR_H

#include "regex/byteset.h"

#include <llvm-c/Core.h>
#include <stddef.h>

typedef LLVMValueRef value;
typedef LLVMBasicBlockRef label;

typedef struct variable {
    value slot;
    LLVMTypeRef type;
} variable;

typedef enum vector_level { LEVEL_BASELINE, LEVEL_AVX2, LEVEL_AVX512 } vector_level;

typedef struct ir {
    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    LLVMBuilderRef slots; /* at the top of the function */
    value function;
    vector_level level;
    bool has_neon;
    LLVMTypeRef void_type, i1, i8, i16, i32, i64, pointer;

    /* Byte sets that are tested by table, eight to each. */
    value bitmap;
    rx_byteset bitmap_sets[8];
    unsigned bitmap_set_count;
} ir;

void ir_open(ir *g, vector_level level, bool has_neon);
void ir_close(ir *g);

/* ---- Functions and control ---- */

/* Starts a function, and writes its arguments to `arguments`. */
void ir_function(ir *g, const char *name, LLVMTypeRef result, const LLVMTypeRef *types,
                 unsigned count, value *arguments);
void ir_return(ir *g, value result); /* NULL for none */

label ir_label(ir *g, const char *name);
void ir_place(ir *g, label here); /* code goes there from now on */
void ir_goto(ir *g, label target);
void ir_branch(ir *g, value condition, label if_true, label if_false);

/* These go on in a new block if the condition is false. */
void ir_goto_if(ir *g, value condition, label target);
void ir_goto_if_rare(ir *g, value condition, label target);
void ir_goto_if_odds(ir *g, value condition, label target, uint32_t taken, uint32_t not_taken);

/* Tells how often a branch or a switch took each of its ways, unless all counts are 0. A switch's
 * first way is `otherwise`. */
enum { IR_MOST_SUCCESSORS = 257 };
void ir_weigh(ir *g, value branch, const uint32_t *counts, unsigned successors);

value ir_switch(ir *g, value subject, label otherwise);
void ir_case(value choice, uint64_t number, label target);

/* for (index = from; index < to; index += step), over i64. */
typedef struct loop {
    value index;
    uint64_t step;
    value to;
    variable counter;
    label body, after;
} loop;

loop ir_for(ir *g, value from, value to, uint64_t step);
void ir_end_for(ir *g, loop finished);

/* Calls an intrinsic. */
value ir_call(ir *g, const char *name, LLVMTypeRef result, unsigned count, const value *arguments);

/* Calls a C function by its address. */
value ir_call_pointer(ir *g, value function, LLVMTypeRef result, unsigned count, value *arguments);

/* ---- Variables and memory ---- */

variable ir_variable(ir *g, const char *name, value initial);
value ir_room(ir *g, const char *name,
              unsigned size); /* the address of so many bytes on the stack */
value ir_get(ir *g, variable from);
void ir_set(ir *g, variable to, value contents);

value ir_at(ir *g, value base, value index, unsigned scale);
value ir_at_n(ir *g, value base, int64_t offset);
value ir_address(ir *g, value pointer); /* an i64 */
value ir_pointer(ir *g, value address);
value ir_distance(ir *g, value from, value to); /* an i64 */

/* Neither assumes any alignment. */
value ir_load(ir *g, LLVMTypeRef type, value address);
void ir_store(ir *g, value address, value contents);

/* Asks for the cache line of an address, which need not be readable, but not for the nearest cache.
 */
void ir_prefetch(ir *g, value address);

#define IR_FIELD(g, base, type, member) ir_at_n((g), (base), offsetof(type, member))

/* The address of a constant copy. */
value ir_data(ir *g, const char *name, const void *bytes, size_t size);

/* The address of zeros, to be filled under that name when the image is mapped. */
value ir_zeros(ir *g, const char *name, size_t size);

/* ---- Values ---- */

value ir_number(LLVMTypeRef type, uint64_t number);
value ir_bytes(ir *g, const uint8_t *bytes, unsigned count); /* a constant vector */

/* Looks each byte's low four bits up in a table of 16. One whose top bit is set gives 0. It is the
 * one operation that needs an instruction of the target, which plain x86-64 lacks. */
static inline bool ir_has_shuffle(const ir *g)
{
    return g->level != LEVEL_BASELINE || g->has_neon;
}

value ir_shuffle(ir *g, const uint8_t *table, value bytes);

value ir_op(ir *g, LLVMOpcode operation, value left, value right);
value ir_op_n(ir *g, LLVMOpcode operation, value left, uint64_t right);
value ir_is(ir *g, value left, LLVMIntPredicate relation, value right);
value ir_is_n(ir *g, value left, LLVMIntPredicate relation, uint64_t right);
value ir_select(ir *g, value condition, value if_true, value if_false);

/* The same integer, worked out here and now. LLVM would else put off all that only the end of a
 * loop needs, and keep its operands on the stack until then. */
value ir_pin(ir *g, value integer);

/* Widens with zeros or cuts, element by element. */
value ir_resize(ir *g, value from, LLVMTypeRef element);

/* `count` elements of a vector. */
value ir_slice(ir *g, value vector, unsigned first, unsigned count);
value ir_splat(ir *g, value element, unsigned count);

/* A vector of conditions as the bits of an i64. */
value ir_mask(ir *g, value conditions);
value ir_count_ones(ir *g, value mask);
value ir_first_one(ir *g, value mask); /* which must not be 0 */

/* For a mask of 64 bits the width is 64, and for a narrower one 32. */
value ir_first_one_or_width(ir *g, value mask, unsigned bits);

/* ---- Byte sets (sets.c) ---- */

value ir_in_set(ir *g, value byte, const rx_byteset *set);

/* Whether each of a vector's bytes is outside a set that has all the bytes above 0x7F, or none. It
 * takes the fewest instructions. */
value ir_outside_set(ir *g, value bytes, const rx_byteset *set);

/* A mask of the vector's bytes that are not in the set, which must suit vectors. */
bool ir_set_suits_vectors(const ir *g, const rx_byteset *set);
value ir_vector_misses(ir *g, value bytes, const rx_byteset *set);

/* The bytes that ir_set_misses should read at a time for this set; 0 if vectors do not suit it. */
unsigned ir_set_stride(const ir *g, const rx_byteset *set);

enum { IR_SHORTEST_STRIDE = 16, IR_LONGEST_STRIDE = 32 };

/* A mask of the bytes from `address` on that are not in the set. */
value ir_set_misses(ir *g, value address, unsigned stride, const rx_byteset *set);

#endif
