const SHADER = `
  @group(0) @binding(0) var image: texture_2d<f32>;
  @group(0) @binding(1) var trilinear: sampler;
  override tilePixels: f32;

  @vertex fn coverCanvas(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(array(vec2f(-1, -1), vec2f(3, -1), vec2f(-1, 3))[corner], 0, 1);
  }

  @fragment fn tile(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return textureSample(image, trilinear, pixel.xy / tilePixels);
  }`;

/** Returns a function that tiles the canvas with a texture. */
export function createWall(
  device: GPUDevice,
  canvas: HTMLCanvasElement,
): (image: GPUTextureView) => void {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  canvas.style.objectFit = 'cover';

  // Sampling gives linear light, and an sRGB view of the canvas encodes it again.
  const format = 'rgba8unorm-srgb';
  const context = canvas.getContext('webgpu') as GPUCanvasContext;
  context.configure({ device, format: 'rgba8unorm', viewFormats: [format] });

  const module = device.createShaderModule({ code: SHADER });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module },
    fragment: { module, targets: [{ format }], constants: { tilePixels: 1024 * devicePixelRatio } },
  });
  const sampler = device.createSampler({
    addressModeU: 'repeat',
    addressModeV: 'repeat',
    magFilter: 'linear',
    minFilter: 'linear',
    mipmapFilter: 'linear',
  });

  return (image) => {
    const entries = [image, sampler].map((resource, binding) => ({ binding, resource }));
    const view = context.getCurrentTexture().createView({ format });
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }],
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(
      0,
      device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
    );
    pass.draw(3);
    pass.end();
    device.queue.submit([encoder.finish()]);
  };
}
