// A stand-in for libvulkan.so.1. It passes every call on to the real loader, whose path is in
// REAL_LOADER, and alters a few as DISGUISE says. It shows how depthbench reacts to such a device,
// not that any GPU behaves so.
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

static PFN_vkGetInstanceProcAddr next_instance;
static int is(const char *disguise) { return strcmp(getenv("DISGUISE"), disguise) == 0; }

// Declares the real function of this name, and starts the definition of the one that replaces it.
#define REPLACE(result, name) static PFN_##name real_##name; static result VKAPI_CALL my_##name

// "blank": nothing is drawn.
REPLACE(void, vkCmdDrawIndexed)(VkCommandBuffer c, uint32_t n, uint32_t i, uint32_t f, int32_t v, uint32_t s) {
    if (!is("blank")) real_vkCmdDrawIndexed(c, n, i, f, v, s);
}

// "lost" and "hung": the device fails after some frames.
REPLACE(VkResult, vkWaitForFences)(VkDevice device, uint32_t n, const VkFence *fences, VkBool32 all, uint64_t time) {
    static _Atomic int frames;
    VkResult result = real_vkWaitForFences(device, n, fences, all, time);
    if (++frames < 12) return result;
    return is("lost") ? VK_ERROR_DEVICE_LOST : is("hung") ? VK_TIMEOUT : result;
}

// "more-bits": D16 is really D32F, and so cannot be copied.
static VkFormat backing(VkFormat format) {
    return is("more-bits") && format == VK_FORMAT_D16_UNORM ? VK_FORMAT_D32_SFLOAT : format;
}
REPLACE(void, vkGetPhysicalDeviceFormatProperties)(VkPhysicalDevice device, VkFormat format, VkFormatProperties *out) {
    real_vkGetPhysicalDeviceFormatProperties(device, format, out);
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
