# WebGL extensions have no interface objects: only a context hands them out.
api:
  __resources:
    # Which extensions a context offers depends on the graphics driver, so a missing one proves nothing.
    webGLExtension:
      type: instance
      src: |
        var contexts = ['webgl', 'webgl2'].map(function(kind) {
          var canvas = self.document ? document.createElement('canvas') : new OffscreenCanvas(1, 1);
          return canvas.getContext(kind);
        }).filter(Boolean);
        return function(name) {
          var extension = contexts.map(function(gl) { return gl.getExtension(name); }).filter(Boolean)[0];
          return extension || bcd.unknown(contexts.length ? 'not offered, perhaps for want of a driver' : 'no WebGL context');
        };
  ANGLE_instanced_arrays:
    __resources: &extension [webGLExtension]
    __base: var instance = reusableInstances.webGLExtension('ANGLE_instanced_arrays');
  EXT_blend_minmax:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_blend_minmax');
  EXT_color_buffer_float:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_color_buffer_float');
  EXT_color_buffer_half_float:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_color_buffer_half_float');
  EXT_disjoint_timer_query:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_disjoint_timer_query');
  EXT_disjoint_timer_query_webgl2:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_disjoint_timer_query_webgl2');
  EXT_float_blend:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_float_blend');
  EXT_frag_depth:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_frag_depth');
  EXT_sRGB:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_sRGB');
  EXT_shader_texture_lod:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_shader_texture_lod');
  EXT_texture_compression_bptc:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_texture_compression_bptc');
  EXT_texture_compression_rgtc:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_texture_compression_rgtc');
  EXT_texture_filter_anisotropic:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_texture_filter_anisotropic');
  EXT_texture_norm16:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('EXT_texture_norm16');
  KHR_parallel_shader_compile:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('KHR_parallel_shader_compile');
  OES_draw_buffers_indexed:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('OES_draw_buffers_indexed');
  OES_element_index_uint:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('OES_element_index_uint');
  OES_fbo_render_mipmap:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('OES_fbo_render_mipmap');
  OES_standard_derivatives:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('OES_standard_derivatives');
  OES_texture_float:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('OES_texture_float');
  OES_texture_float_linear:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('OES_texture_float_linear');
  OES_texture_half_float:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('OES_texture_half_float');
  OES_texture_half_float_linear:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('OES_texture_half_float_linear');
  OES_vertex_array_object:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('OES_vertex_array_object');
  OVR_multiview2:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('OVR_multiview2');
  WEBGL_blend_equation_advanced_coherent:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_blend_equation_advanced_coherent');
  WEBGL_clip_cull_distance:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_clip_cull_distance');
  WEBGL_color_buffer_float:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_color_buffer_float');
  WEBGL_compressed_texture_astc:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_compressed_texture_astc');
  WEBGL_compressed_texture_etc:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_compressed_texture_etc');
  WEBGL_compressed_texture_etc1:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_compressed_texture_etc1');
  WEBGL_compressed_texture_pvrtc:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_compressed_texture_pvrtc');
  WEBGL_compressed_texture_s3tc:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_compressed_texture_s3tc');
  WEBGL_compressed_texture_s3tc_srgb:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_compressed_texture_s3tc_srgb');
  WEBGL_debug_renderer_info:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_debug_renderer_info');
  WEBGL_debug_shaders:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_debug_shaders');
  WEBGL_depth_texture:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_depth_texture');
  WEBGL_draw_buffers:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_draw_buffers');
  WEBGL_draw_instanced_base_vertex_base_instance:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_draw_instanced_base_vertex_base_instance');
  WEBGL_lose_context:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_lose_context');
  WEBGL_multi_draw:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_multi_draw');
  WEBGL_multi_draw_instanced_base_vertex_base_instance:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_multi_draw_instanced_base_vertex_base_instance');
  WEBGL_provoking_vertex:
    __resources: *extension
    __base: var instance = reusableInstances.webGLExtension('WEBGL_provoking_vertex');
  WebGLTimerQueryEXT:
    __base: <%api.EXT_disjoint_timer_query:extension%> var instance = extension.createQueryEXT();
  WebGLVertexArrayObjectOES:
    __base: <%api.OES_vertex_array_object:extension%> var instance = extension.createVertexArrayOES();
