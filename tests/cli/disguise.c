// A stand-in for libvulkan.so.1. It passes every call on to the real loader, whose path is in
// REAL_LOADER, and alters a few as DISGUISE says. It shows how depthbench reacts to such a device,
// not that any GPU behaves so.
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vulkan.h>

#include "driver_faults.h"

static PFN_vkGetInstanceProcAddr next_instance;
static int is(const char *disguise) { return strcmp(getenv("DISGUISE"), disguise) == 0; }

// Declares the real function of this name, and starts the definition of the one that replaces it.
#define REPLACE(result, name) static PFN_##name real_##name; static result VKAPI_CALL my_##name

// "tiler": hidden surfaces are removed in any order, unless the fragment shader writes depth. These
// keep track of which shaders and pipelines do; a handle can be used again, so the newest entry counts.
static struct { uint64_t handle; int writes_depth; } made[4096];
static _Atomic int made_count;
static int bound_writes_depth;
static void remember(uint64_t handle, int writes_depth) {
    int at = made_count++ % 4096;
    made[at].handle = handle;
    made[at].writes_depth = writes_depth;
}
static int writes_depth(uint64_t handle) {
    for (int i = made_count - 1; i >= 0; i--) {
        if (made[i % 4096].handle == handle) return made[i % 4096].writes_depth;
    }
    return 0;
}
REPLACE(VkResult, vkCreateShaderModule)(VkDevice device, const VkShaderModuleCreateInfo *in, const VkAllocationCallbacks *a, VkShaderModule *out) {
    const uint32_t EXECUTION_MODE = 16, DEPTH_REPLACING = 12;
    int found = 0;
    for (size_t i = 5; i < in->codeSize / 4; i += in->pCode[i] >> 16) {
        found |= (in->pCode[i] & 0xffff) == EXECUTION_MODE && in->pCode[i + 2] == DEPTH_REPLACING;
    }
    VkResult result = real_vkCreateShaderModule(device, in, a, out);
    remember((uint64_t)*out, found);
    return result;
}
REPLACE(VkResult, vkCreateGraphicsPipelines)(VkDevice device, VkPipelineCache cache, uint32_t n, const VkGraphicsPipelineCreateInfo *in, const VkAllocationCallbacks *a, VkPipeline *out) {
    int its_shader_writes_depth = writes_depth((uint64_t)in->pStages[in->stageCount - 1].module);
    struct Pipeline pipeline;
    copy_with_fault(&pipeline, in, its_shader_writes_depth);
    VkResult result = real_vkCreateGraphicsPipelines(device, cache, n, &pipeline.info, a, out);
    remember((uint64_t)*out, its_shader_writes_depth);
    return result;
}
REPLACE(void, vkCmdBindPipeline)(VkCommandBuffer c, VkPipelineBindPoint point, VkPipeline pipeline) {
    bound_writes_depth = writes_depth((uint64_t)pipeline);
    real_vkCmdBindPipeline(c, point, pipeline);
}

REPLACE(void, vkCmdSetDepthBias)(VkCommandBuffer c, float constant, float clamp, float slope) {
    add_bias_fault(&constant, &clamp, &slope);
    real_vkCmdSetDepthBias(c, constant, clamp, slope);
}
REPLACE(void, vkCmdSetViewport)(VkCommandBuffer c, uint32_t first, uint32_t n, const VkViewport *in) {
    VkViewport viewport = *in;
    add_viewport_fault(&viewport);
    real_vkCmdSetViewport(c, first, 1, &viewport);
}
REPLACE(void, vkCmdBeginRenderPass)(VkCommandBuffer c, const VkRenderPassBeginInfo *in, VkSubpassContents contents) {
    VkRenderPassBeginInfo info = *in;
    VkClearValue clears[] = {in->pClearValues[0], in->pClearValues[1]};
    add_clear_fault(&clears[1].depthStencil.depth);
    info.pClearValues = clears;
    real_vkCmdBeginRenderPass(c, &info, contents);
}
REPLACE(void, vkCmdClearAttachments)(VkCommandBuffer c, uint32_t n, const VkClearAttachment *in, uint32_t areas, const VkClearRect *area) {
    if (!is("second-clear-is-dropped")) real_vkCmdClearAttachments(c, n, in, areas, area);
}

// The timestamps of "tiler" count the layers that were drawn, so a busy machine cannot change them.
// The wait for a timed frame takes that long too, since the wall clock must agree.
static const uint64_t LAYER_NS = 2000000;
static int timed_layers, is_timed;
REPLACE(void, vkCmdResetQueryPool)(VkCommandBuffer c, VkQueryPool pool, uint32_t first, uint32_t count) {
    timed_layers = 0;
    is_timed = is("tiler");
    real_vkCmdResetQueryPool(c, pool, first, count);
}
REPLACE(VkResult, vkGetQueryPoolResults)(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t size, void *data, VkDeviceSize stride, VkQueryResultFlags flags) {
    VkResult result = real_vkGetQueryPoolResults(device, pool, first, count, size, data, stride, flags);
    uint64_t *stamps = data;
    if (is("tiler") && count == 2) stamps[1] = stamps[0] + timed_layers * LAYER_NS;
    is_timed = 0;
    return result;
}

// "blank": nothing is drawn. For "tiler", one of eight layers is.
REPLACE(void, vkCmdDrawIndexed)(VkCommandBuffer c, uint32_t n, uint32_t i, uint32_t f, int32_t v, uint32_t s) {
    if (is("tiler") && n == 8 * 6 && !bound_writes_depth) n = 6;
    timed_layers += n / 6;
    if (!is("blank")) real_vkCmdDrawIndexed(c, n, i, f, v, s);
}

// "lost" and "hung": the device fails after some frames.
REPLACE(VkResult, vkWaitForFences)(VkDevice device, uint32_t n, const VkFence *fences, VkBool32 all, uint64_t time) {
    static _Atomic int frames;
    VkResult result = real_vkWaitForFences(device, n, fences, all, time);
    if (is_timed) usleep(timed_layers * LAYER_NS / 1000);
    if (++frames < 12) return result;
    return is("lost") ? VK_ERROR_DEVICE_LOST : is("hung") ? VK_TIMEOUT : result;
}

// "more-bits": D16 is really D32F, and so cannot be copied.
static VkFormat backing(VkFormat format) {
    return is("more-bits") && format == VK_FORMAT_D16_UNORM ? VK_FORMAT_D32_SFLOAT : faulty_format(format);
}
REPLACE(void, vkGetPhysicalDeviceFormatProperties)(VkPhysicalDevice device, VkFormat format, VkFormatProperties *out) {
    real_vkGetPhysicalDeviceFormatProperties(device, format, out);
    // "no-d24": as AMD's and Apple's GPUs report it.
    if (is("no-d24") && (format == VK_FORMAT_X8_D24_UNORM_PACK32 || format == VK_FORMAT_D24_UNORM_S8_UINT)) {
        memset(out, 0, sizeof *out);
    }
    if (backing(format) != format) out->optimalTilingFeatures &= ~VK_FORMAT_FEATURE_TRANSFER_SRC_BIT;
}
REPLACE(VkResult, vkCreateImage)(VkDevice device, const VkImageCreateInfo *in, const VkAllocationCallbacks *a, VkImage *out) {
    VkImageCreateInfo info = *in;
    info.format = backing(info.format);
    return real_vkCreateImage(device, &info, a, out);
}
REPLACE(VkResult, vkCreateImageView)(VkDevice device, const VkImageViewCreateInfo *in, const VkAllocationCallbacks *a, VkImageView *out) {
    VkImageViewCreateInfo info = *in;
    info.format = backing(info.format);
    return real_vkCreateImageView(device, &info, a, out);
}
REPLACE(VkResult, vkCreateRenderPass)(VkDevice device, const VkRenderPassCreateInfo *in, const VkAllocationCallbacks *a, VkRenderPass *out) {
    VkRenderPassCreateInfo info = *in;
    VkAttachmentDescription attachments[info.attachmentCount];
    for (uint32_t i = 0; i < info.attachmentCount; i++) {
        attachments[i] = in->pAttachments[i];
        attachments[i].format = backing(attachments[i].format);
    }
    add_attachment_fault(&attachments[1]);
    info.pAttachments = attachments;
    return real_vkCreateRenderPass(device, &info, a, out);
}

// "translated": lavapipe is Microsoft's Direct3D 12 layer. It has more formats than SwiftShader.
REPLACE(void, vkGetPhysicalDeviceProperties2)(VkPhysicalDevice device, VkPhysicalDeviceProperties2 *out) {
    real_vkGetPhysicalDeviceProperties2(device, out);
    for (VkBaseOutStructure *part = out->pNext; part && is("translated"); part = part->pNext) {
        if (part->sType != VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES) continue;
        VkPhysicalDeviceDriverProperties *driver = (VkPhysicalDeviceDriverProperties *)part;
        if (driver->driverID == VK_DRIVER_ID_MESA_LLVMPIPE) driver->driverID = (VkDriverId)23;
    }
}

// "null": a device with no memory and an infinite timestamp period, as RADV's null device has.
REPLACE(void, vkGetPhysicalDeviceMemoryProperties)(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties *out) {
    real_vkGetPhysicalDeviceMemoryProperties(device, out);
    if (is("null")) out->memoryHeapCount = 0;
}
REPLACE(void, vkGetPhysicalDeviceProperties)(VkPhysicalDevice device, VkPhysicalDeviceProperties *out) {
    real_vkGetPhysicalDeviceProperties(device, out);
    if (is("null")) out->limits.timestampPeriod = __builtin_inff();
}

static PFN_vkVoidFunction choose(const char *name, PFN_vkVoidFunction real);
REPLACE(PFN_vkVoidFunction, vkGetDeviceProcAddr)(VkDevice device, const char *name) {
    return choose(name, real_vkGetDeviceProcAddr(device, name));
}

static PFN_vkVoidFunction choose(const char *name, PFN_vkVoidFunction real) {
#define OFFER(function) \
    if (real && strcmp(name, #function) == 0) { \
        real_##function = (PFN_##function)real; \
        return (PFN_vkVoidFunction)my_##function; \
    }
    OFFER(vkGetDeviceProcAddr) OFFER(vkCmdDrawIndexed) OFFER(vkWaitForFences)
    OFFER(vkCreateShaderModule) OFFER(vkCreateGraphicsPipelines) OFFER(vkCmdBindPipeline)
    OFFER(vkCmdSetDepthBias) OFFER(vkCmdSetViewport) OFFER(vkCmdBeginRenderPass) OFFER(vkCmdClearAttachments)
    OFFER(vkCmdResetQueryPool) OFFER(vkGetQueryPoolResults)
    OFFER(vkCreateImage) OFFER(vkCreateImageView) OFFER(vkCreateRenderPass)
    OFFER(vkGetPhysicalDeviceFormatProperties) OFFER(vkGetPhysicalDeviceMemoryProperties)
    OFFER(vkGetPhysicalDeviceProperties) OFFER(vkGetPhysicalDeviceProperties2)
    return real;
}

PFN_vkVoidFunction VKAPI_CALL vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    if (!next_instance) {
        void *loader = dlopen(getenv("REAL_LOADER"), RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
        next_instance = (PFN_vkGetInstanceProcAddr)dlsym(loader, "vkGetInstanceProcAddr");
    }
    return choose(name, next_instance(instance, name));
}
