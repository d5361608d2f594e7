// Faults that a driver could have, for disguise.c. Each function changes the arguments of one call.
// tests/cli/driver_faults.rs lists them all, with the probe that must name each.

static int is(const char *disguise);

static VkCompareOp faulty_compare_op(VkCompareOp op) {
    const struct { const char *name; VkCompareOp from, to; } faults[] = {
        {"greater-passes-ties", VK_COMPARE_OP_GREATER, VK_COMPARE_OP_GREATER_OR_EQUAL},
        {"less-passes-ties", VK_COMPARE_OP_LESS, VK_COMPARE_OP_LESS_OR_EQUAL},
        {"or-equal-is-strict", VK_COMPARE_OP_LESS_OR_EQUAL, VK_COMPARE_OP_LESS},
        {"or-equal-is-strict", VK_COMPARE_OP_GREATER_OR_EQUAL, VK_COMPARE_OP_GREATER},
        {"equal-passes-less", VK_COMPARE_OP_EQUAL, VK_COMPARE_OP_LESS_OR_EQUAL},
        {"not-equal-always-passes", VK_COMPARE_OP_NOT_EQUAL, VK_COMPARE_OP_ALWAYS},
        {"never-is-less", VK_COMPARE_OP_NEVER, VK_COMPARE_OP_LESS},
        {"greater-is-less", VK_COMPARE_OP_GREATER, VK_COMPARE_OP_LESS},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        if (is(faults[i].name) && op == faults[i].from) return faults[i].to;
    }
    return op;
}

// A copy of the parts of a pipeline that a fault can change.
struct Pipeline {
    VkGraphicsPipelineCreateInfo info;
    VkPipelineDepthStencilStateCreateInfo depth;
    VkPipelineRasterizationStateCreateInfo raster;
    VkPipelineViewportStateCreateInfo viewport;
};

static void copy_with_fault(struct Pipeline *p, const VkGraphicsPipelineCreateInfo *in, int writes_depth) {
    *p = (struct Pipeline){*in, *in->pDepthStencilState, *in->pRasterizationState, *in->pViewportState};
    p->info.pDepthStencilState = &p->depth;
    p->info.pRasterizationState = &p->raster;
    p->info.pViewportState = &p->viewport;
    int is_multisampled = in->pMultisampleState->rasterizationSamples > 1;

    p->depth.depthCompareOp = faulty_compare_op(p->depth.depthCompareOp);
    if (is("always-skips-the-write") && p->depth.depthCompareOp == VK_COMPARE_OP_ALWAYS) p->depth.depthTestEnable = VK_FALSE;
    if (is("test-is-always-on")) p->depth.depthTestEnable = VK_TRUE;
    if (is("write-is-always-on")) p->depth.depthWriteEnable = VK_TRUE;
    if (is("no-test-with-msaa") && is_multisampled) p->depth.depthTestEnable = VK_FALSE;
    if (is("no-bias-with-msaa") && is_multisampled) p->raster.depthBiasEnable = VK_FALSE;
    if (is("shader-depth-is-not-written") && writes_depth) p->depth.depthWriteEnable = VK_FALSE;
    if (is("stencil-is-ignored")) p->depth.stencilTestEnable = VK_FALSE;
    if (is("depth-fail-keeps-stencil")) p->depth.front.depthFailOp = p->depth.back.depthFailOp = VK_STENCIL_OP_KEEP;
    if (is("bias-is-ignored")) p->raster.depthBiasEnable = VK_FALSE;
    int is_reversed = p->depth.depthCompareOp == VK_COMPARE_OP_GREATER;
    if (is("no-bias-under-greater") && is_reversed) p->raster.depthBiasEnable = VK_FALSE;
    if (is("no-clipping-under-greater") && is_reversed) p->raster.depthClampEnable = VK_TRUE;
    if (is("ties-fail-without-writes") && !p->depth.depthWriteEnable) p->depth.depthCompareOp = VK_COMPARE_OP_LESS;
    int is_or_equal = p->depth.depthCompareOp == VK_COMPARE_OP_LESS_OR_EQUAL;
    if (is("no-clip-control-under-greater") && is_reversed) p->viewport.pNext = NULL;
    if (is("or-equal-always-writes") && is_or_equal) p->depth.depthWriteEnable = VK_TRUE;
    if (is("no-bias-under-or-equal") && is_or_equal) p->raster.depthBiasEnable = VK_FALSE;
    if (is("no-bias-without-writes") && !p->depth.depthWriteEnable) p->raster.depthBiasEnable = VK_FALSE;
    if (is("fixed-clamp-is-ignored")) p->raster.depthBiasClamp = 0;
    if (is("no-bias-and-no-clipping-with-msaa") && is_multisampled) {
        p->raster.depthBiasEnable = VK_FALSE;
        p->raster.depthClampEnable = is_reversed;
    }
    if (is("bias-is-always-on")) p->raster.depthBiasEnable = VK_TRUE;
    if (is("fixed-bias-is-ignored")) p->raster.depthBiasConstantFactor = p->raster.depthBiasSlopeFactor = 0;
    if (is("clamps-and-never-clips")) p->raster.depthClampEnable = VK_TRUE;
    if (is("depth-clamp-is-ignored")) p->raster.depthClampEnable = VK_FALSE;
    if (is("clip-control-is-ignored")) p->viewport.pNext = NULL;
}

static void add_bias_fault(float *constant, float *clamp, float *slope) {
    if (is("constant-is-ignored")) *constant = 0;
    if (is("constant-is-lost-beside-slope") && *slope != 0) *constant = 0;
    if (is("small-constant-is-lost") && *constant > -2 && *constant < 2) *constant = 0;
    if (is("constant-is-halved")) *constant /= 2;
    if (is("constant-has-wrong-sign")) *constant = -*constant;
    if (is("slope-is-ignored")) *slope = 0;
    if (is("slope-is-doubled")) *slope *= 2;
    if (is("slope-is-a-whole-number")) *slope = (int)*slope;
    if (is("clamp-needs-a-slope") && *slope == 0) *clamp = 0;
    if (is("bias-clamp-is-ignored")) *clamp = 0;
    if (is("negative-clamp-is-ignored") && *clamp < 0) *clamp = 0;
}

static void add_viewport_fault(VkViewport *viewport) {
    int is_inverted = viewport->minDepth > viewport->maxDepth;
    if (is("depth-range-is-ignored") || (is("depth-range-is-sorted") && is_inverted)) {
        viewport->minDepth = 0;
        viewport->maxDepth = 1;
    }
    if (is("flat-depth-range-is-ignored") && viewport->minDepth == viewport->maxDepth) viewport->minDepth = 0;
    if (is("depth-range-is-a-little-short")) viewport->maxDepth *= 0.9999f;
}

static void add_clear_fault(float *depth) {
    if (is("clears-only-to-0-or-1")) *depth = *depth >= 0.5f;
    if (is("clears-have-16-bits")) *depth = (int)(*depth * 65535 + 0.5f) / 65535.0f;
    if (is("clears-to-nearly-0") && *depth == 0) *depth = 1.0f / 65536;
}

static void add_attachment_fault(VkAttachmentDescription *depth) {
    if (is("load-clears") && depth->loadOp == VK_ATTACHMENT_LOAD_OP_LOAD) depth->loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
    if (is("stencil-load-clears") && depth->stencilLoadOp == VK_ATTACHMENT_LOAD_OP_LOAD) depth->stencilLoadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
}

// The format that stands behind one that was asked for. Depth is then read through a shader.
static VkFormat faulty_format(VkFormat format) {
    if (is("d24-has-16-bits") && format == VK_FORMAT_X8_D24_UNORM_PACK32) return VK_FORMAT_D16_UNORM;
    if (is("d32fs8-has-24-bits") && format == VK_FORMAT_D32_SFLOAT_S8_UINT) return VK_FORMAT_D24_UNORM_S8_UINT;
    if (is("d24-is-a-float") && format == VK_FORMAT_X8_D24_UNORM_PACK32) return VK_FORMAT_D32_SFLOAT;
    return format;
}
