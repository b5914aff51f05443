#include "ir.h"

#include <string.h>

enum { LONGEST_VECTOR = 64, MOST_ARGUMENTS = 8 };

void ir_open(ir *g, vector_level level, bool has_neon)
{
    LLVMContextRef context = LLVMContextCreate();
    *g = (ir){.context = context,
              .module = LLVMModuleCreateWithNameInContext("relex", context),
              .builder = LLVMCreateBuilderInContext(context),
              .slots = LLVMCreateBuilderInContext(context),
              .level = level,
              .has_neon = has_neon,
              .void_type = LLVMVoidTypeInContext(context),
              .i1 = LLVMInt1TypeInContext(context),
              .i8 = LLVMInt8TypeInContext(context),
              .i16 = LLVMInt16TypeInContext(context),
              .i32 = LLVMInt32TypeInContext(context),
              .i64 = LLVMInt64TypeInContext(context),
              .pointer = LLVMPointerType(LLVMInt8TypeInContext(context), 0)};
}

void ir_close(ir *g)
{
    LLVMDisposeBuilder(g->builder);
    LLVMDisposeBuilder(g->slots);
    LLVMDisposeModule(g->module);
    LLVMContextDispose(g->context);
}

void ir_function(ir *g, const char *name, LLVMTypeRef result, const LLVMTypeRef *types,
                 unsigned count, value *arguments)
{
    LLVMTypeRef type = LLVMFunctionType(result, (LLVMTypeRef *)types, count, false);
    g->function = LLVMAddFunction(g->module, name, type);
    unsigned nounwind = LLVMGetEnumAttributeKindForName("nounwind", strlen("nounwind"));
    LLVMAddAttributeAtIndex(g->function, LLVMAttributeFunctionIndex,
                            LLVMCreateEnumAttribute(g->context, nounwind, 0));
    /* Generated code links to nothing, so no loop may become a call of memset. */
    LLVMAddTargetDependentFunctionAttr(g->function, "no-builtins", "");
    LLVMSetAlignment(g->function, 16);
    LLVMGetParams(g->function, arguments);

    label top = ir_label(g, "slots");
    label body = ir_label(g, "entry");
    LLVMPositionBuilderAtEnd(g->slots, top);
    LLVMPositionBuilderBefore(g->slots, LLVMBuildBr(g->slots, body));
    ir_place(g, body);
}

void ir_return(ir *g, value result)
{
    if (result)
        LLVMBuildRet(g->builder, result);
    else
        LLVMBuildRetVoid(g->builder);
}

label ir_label(ir *g, const char *name)
{
    return LLVMAppendBasicBlockInContext(g->context, g->function, name);
}

void ir_place(ir *g, label here)
{
    LLVMPositionBuilderAtEnd(g->builder, here);
}

void ir_goto(ir *g, label target)
{
    LLVMBuildBr(g->builder, target);
}

void ir_branch(ir *g, value condition, label if_true, label if_false)
{
    LLVMBuildCondBr(g->builder, condition, if_true, if_false);
}

static value branch_or_go_on(ir *g, value condition, label target)
{
    label next = ir_label(g, "");
    LLVMMoveBasicBlockAfter(next, LLVMGetInsertBlock(g->builder));
    value branch = LLVMBuildCondBr(g->builder, condition, target, next);
    ir_place(g, next);
    return branch;
}

void ir_goto_if(ir *g, value condition, label target)
{
    branch_or_go_on(g, condition, target);
}

void ir_goto_if_rare(ir *g, value condition, label target)
{
    ir_goto_if_odds(g, condition, target, 0, 2000);
}

void ir_goto_if_odds(ir *g, value condition, label target, uint32_t taken, uint32_t not_taken)
{
    ir_weigh(g, branch_or_go_on(g, condition, target), (uint32_t[]){taken, not_taken}, 2);
}

void ir_weigh(ir *g, value branch, const uint32_t *counts, unsigned successors)
{
    LLVMMetadataRef weights[1 + IR_MOST_SUCCESSORS] = {
        LLVMMDStringInContext2(g->context, "branch_weights", strlen("branch_weights"))};
    uint32_t any = 0;
    for (unsigned i = 0; i < successors; i++) {
        weights[1 + i] = LLVMValueAsMetadata(ir_number(g->i32, counts[i] + UINT64_C(1)));
        any |= counts[i];
    }
    LLVMMetadataRef node = LLVMMDNodeInContext2(g->context, weights, 1 + successors);
    if (any)
        LLVMSetMetadata(branch, LLVMGetMDKindIDInContext(g->context, "prof", strlen("prof")),
                        LLVMMetadataAsValue(g->context, node));
}

value ir_switch(ir *g, value subject, label otherwise)
{
    return LLVMBuildSwitch(g->builder, subject, otherwise, 8);
}

void ir_case(value choice, uint64_t number, label target)
{
    LLVMAddCase(choice, ir_number(LLVMTypeOf(LLVMGetOperand(choice, 0)), number), target);
}

loop ir_for(ir *g, value from, value to, uint64_t step)
{
    loop begun = {NULL, step, to, ir_variable(g, "i", from), ir_label(g, "loop"), ir_label(g, "")};
    ir_branch(g, ir_is(g, from, LLVMIntULT, to), begun.body, begun.after);
    ir_place(g, begun.body);
    begun.index = ir_get(g, begun.counter);
    return begun;
}

void ir_end_for(ir *g, loop finished)
{
    value next = ir_op_n(g, LLVMAdd, finished.index, finished.step);
    ir_set(g, finished.counter, next);
    ir_branch(g, ir_is(g, next, LLVMIntULT, finished.to), finished.body, finished.after);
    ir_place(g, finished.after);
}

static LLVMTypeRef type_of_call(LLVMTypeRef result, unsigned count, const value *arguments)
{
    LLVMTypeRef types[MOST_ARGUMENTS];
    for (unsigned i = 0; i < count; i++)
        types[i] = LLVMTypeOf(arguments[i]);
    return LLVMFunctionType(result, types, count, false);
}

value ir_call(ir *g, const char *name, LLVMTypeRef result, unsigned count, const value *arguments)
{
    LLVMTypeRef type = type_of_call(result, count, arguments);
    value callee = LLVMGetNamedFunction(g->module, name);
    if (!callee)
        callee = LLVMAddFunction(g->module, name, type);
    return LLVMBuildCall2(g->builder, type, callee, (value *)arguments, count, "");
}

value ir_call_pointer(ir *g, value function, LLVMTypeRef result, unsigned count, value *arguments)
{
    LLVMTypeRef type = type_of_call(result, count, arguments);
    value callee = LLVMBuildBitCast(g->builder, function, LLVMPointerType(type, 0), "");
    return LLVMBuildCall2(g->builder, type, callee, arguments, count, "");
}

variable ir_variable(ir *g, const char *name, value initial)
{
    variable made = {LLVMBuildAlloca(g->slots, LLVMTypeOf(initial), name), LLVMTypeOf(initial)};
    ir_set(g, made, initial);
    return made;
}

value ir_room(ir *g, const char *name, unsigned size)
{
    value room = LLVMBuildAlloca(g->slots, LLVMArrayType(g->i64, (size + 7) / 8), name);
    return LLVMBuildBitCast(g->builder, room, g->pointer, "");
}

value ir_get(ir *g, variable from)
{
    return LLVMBuildLoad2(g->builder, from.type, from.slot, "");
}

void ir_set(ir *g, variable to, value contents)
{
    LLVMBuildStore(g->builder, contents, to.slot);
}

value ir_at(ir *g, value base, value index, unsigned scale)
{
    value offset = ir_resize(g, index, g->i64);
    if (scale != 1)
        offset = ir_op_n(g, LLVMMul, offset, scale);
    return LLVMBuildGEP2(g->builder, g->i8, base, &offset, 1, "");
}

value ir_at_n(ir *g, value base, int64_t offset)
{
    return offset == 0 ? base : ir_at(g, base, ir_number(g->i64, (uint64_t)offset), 1);
}

value ir_address(ir *g, value pointer)
{
    return LLVMBuildPtrToInt(g->builder, pointer, g->i64, "");
}

value ir_pointer(ir *g, value address)
{
    return LLVMBuildIntToPtr(g->builder, address, g->pointer, "");
}

value ir_distance(ir *g, value from, value to)
{
    value from_address = ir_address(g, from);
    return ir_op(g, LLVMSub, ir_address(g, to), from_address);
}

/* Pointers have types up to LLVM 14; after that this is no instruction at all. */
static value pointer_to(ir *g, LLVMTypeRef type, value address)
{
    return LLVMBuildBitCast(g->builder, address, LLVMPointerType(type, 0), "");
}

value ir_load(ir *g, LLVMTypeRef type, value address)
{
    value loaded = LLVMBuildLoad2(g->builder, type, pointer_to(g, type, address), "");
    LLVMSetAlignment(loaded, 1);
    return loaded;
}

void ir_store(ir *g, value address, value contents)
{
    value typed = pointer_to(g, LLVMTypeOf(contents), address);
    LLVMSetAlignment(LLVMBuildStore(g->builder, contents, typed), 1);
}

/* The intrinsic's name has the type of pointers in it, which LLVM 15 changed. */
void ir_prefetch(ir *g, value address)
{
    enum { READ = 0, SECOND_LEVEL = 2, DATA = 1 };
    unsigned id = LLVMLookupIntrinsicID("llvm.prefetch", strlen("llvm.prefetch"));
    value arguments[] = {address, ir_number(g->i32, READ), ir_number(g->i32, SECOND_LEVEL),
                         ir_number(g->i32, DATA)};
    LLVMBuildCall2(g->builder, LLVMIntrinsicGetType(g->context, id, &g->pointer, 1),
                   LLVMGetIntrinsicDeclaration(g->module, id, &g->pointer, 1), arguments, 4, "");
}

value ir_data(ir *g, const char *name, const void *bytes, size_t size)
{
    value contents = LLVMConstStringInContext(g->context, bytes, (unsigned)size, true);
    value global = LLVMAddGlobal(g->module, LLVMTypeOf(contents), name);
    LLVMSetInitializer(global, contents);
    LLVMSetGlobalConstant(global, true);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetAlignment(global, 64);
    return pointer_to(g, g->i8, global);
}

value ir_zeros(ir *g, const char *name, size_t size)
{
    LLVMTypeRef type = LLVMArrayType(g->i8, (unsigned)size);
    value global = LLVMAddGlobal(g->module, type, name);
    LLVMSetInitializer(global, LLVMConstNull(type));
    LLVMSetVisibility(global, LLVMProtectedVisibility);
    LLVMSetAlignment(global, 64);
    return pointer_to(g, g->i8, global);
}

static bool is_vector(LLVMTypeRef type)
{
    return LLVMGetTypeKind(type) == LLVMVectorTypeKind;
}

value ir_number(LLVMTypeRef type, uint64_t number)
{
    if (!is_vector(type)) {
        unsigned bits = LLVMGetIntTypeWidth(type);
        return LLVMConstInt(type, bits < 64 ? number % (UINT64_C(1) << bits) : number, false);
    }
    value elements[LONGEST_VECTOR];
    for (unsigned i = 0; i < LLVMGetVectorSize(type); i++)
        elements[i] = ir_number(LLVMGetElementType(type), number);
    return LLVMConstVector(elements, LLVMGetVectorSize(type));
}

value ir_bytes(ir *g, const uint8_t *bytes, unsigned count)
{
    value elements[LONGEST_VECTOR];
    for (unsigned i = 0; i < count; i++)
        elements[i] = ir_number(g->i8, bytes[i]);
    return LLVMConstVector(elements, count);
}

static value join_halves(ir *g, value low, value high)
{
    value picks[LONGEST_VECTOR];
    unsigned count = 2 * LLVMGetVectorSize(LLVMTypeOf(low));
    for (unsigned i = 0; i < count; i++)
        picks[i] = ir_number(g->i32, i);
    return LLVMBuildShuffleVector(g->builder, low, high, LLVMConstVector(picks, count), "");
}

value ir_shuffle(ir *g, const uint8_t *table, value bytes)
{
    unsigned width = LLVMGetVectorSize(LLVMTypeOf(bytes));
    if (width > 16U << g->level) {
        value low = ir_shuffle(g, table, ir_slice(g, bytes, 0, width / 2));
        return join_halves(g, low, ir_shuffle(g, table, ir_slice(g, bytes, width / 2, width / 2)));
    }
    uint8_t repeated[LONGEST_VECTOR];
    for (unsigned i = 0; i < width; i++)
        repeated[i] = table[i % 16];
    /* NEON gives 0 for any index past the table. */
    if (g->has_neon)
        bytes = ir_op_n(g, LLVMAnd, bytes, 0x8F);
    const char *name = g->has_neon   ? "llvm.aarch64.neon.tbl1.v16i8"
                       : width == 16 ? "llvm.x86.ssse3.pshuf.b.128"
                       : width == 32 ? "llvm.x86.avx2.pshuf.b"
                                     : "llvm.x86.avx512.pshuf.b.512";
    return ir_call(g, name, LLVMTypeOf(bytes), 2, (value[]){ir_bytes(g, repeated, width), bytes});
}

value ir_op(ir *g, LLVMOpcode operation, value left, value right)
{
    return LLVMBuildBinOp(g->builder, operation, left, right, "");
}

value ir_op_n(ir *g, LLVMOpcode operation, value left, uint64_t right)
{
    return ir_op(g, operation, left, ir_number(LLVMTypeOf(left), right));
}

value ir_is(ir *g, value left, LLVMIntPredicate relation, value right)
{
    return LLVMBuildICmp(g->builder, relation, left, right, "");
}

value ir_is_n(ir *g, value left, LLVMIntPredicate relation, uint64_t right)
{
    return ir_is(g, left, relation, ir_number(LLVMTypeOf(left), right));
}

value ir_select(ir *g, value condition, value if_true, value if_false)
{
    return LLVMBuildSelect(g->builder, condition, if_true, if_false, "");
}

/* An empty piece of assembly, which needs no assembler for the target. */
value ir_pin(ir *g, value integer)
{
    LLVMTypeRef type = LLVMTypeOf(integer);
    LLVMTypeRef signature = LLVMFunctionType(type, &type, 1, false);
    char nothing[] = "", constraints[] = "=r,0";
    value code = LLVMGetInlineAsm(signature, nothing, 0, constraints, strlen(constraints), true,
                                  false, LLVMInlineAsmDialectATT, false);
    return LLVMBuildCall2(g->builder, signature, code, &integer, 1, "");
}

value ir_resize(ir *g, value from, LLVMTypeRef element)
{
    LLVMTypeRef type = LLVMTypeOf(from);
    LLVMTypeRef to = is_vector(type) ? LLVMVectorType(element, LLVMGetVectorSize(type)) : element;
    return LLVMBuildIntCast2(g->builder, from, to, false, "");
}

value ir_slice(ir *g, value vector, unsigned first, unsigned count)
{
    value picks[LONGEST_VECTOR];
    for (unsigned i = 0; i < count; i++)
        picks[i] = ir_number(g->i32, first + i);
    return LLVMBuildShuffleVector(g->builder, vector, LLVMGetUndef(LLVMTypeOf(vector)),
                                  LLVMConstVector(picks, count), "");
}

value ir_splat(ir *g, value element, unsigned count)
{
    value unset = LLVMGetUndef(LLVMVectorType(LLVMTypeOf(element), count));
    value first = LLVMBuildInsertElement(g->builder, unset, element, ir_number(g->i32, 0), "");
    return LLVMBuildShuffleVector(g->builder, first, unset,
                                  LLVMConstNull(LLVMVectorType(g->i32, count)), "");
}

value ir_mask(ir *g, value conditions)
{
    LLVMTypeRef bits = LLVMIntTypeInContext(g->context, LLVMGetVectorSize(LLVMTypeOf(conditions)));
    return ir_resize(g, LLVMBuildBitCast(g->builder, conditions, bits, ""), g->i64);
}

value ir_count_ones(ir *g, value mask)
{
    return ir_call(g, "llvm.ctpop.i64", g->i64, 1, &mask);
}

value ir_first_one(ir *g, value mask)
{
    return ir_call(g, "llvm.cttz.i64", g->i64, 2, (value[]){mask, ir_number(g->i1, true)});
}

value ir_first_one_or_width(ir *g, value mask, unsigned bits)
{
    bool is_wide = bits == 64;
    LLVMTypeRef type = is_wide ? g->i64 : g->i32;
    value index = ir_call(g, is_wide ? "llvm.cttz.i64" : "llvm.cttz.i32", type, 2,
                          (value[]){ir_resize(g, mask, type), ir_number(g->i1, false)});
    return ir_resize(g, index, g->i64);
}
