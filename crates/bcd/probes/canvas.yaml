# What Web IDL does not say of canvases: kinds of context, options, image formats and overloads.
api:
  __resources:
    # Whether making a context looks at an option.
    canvasReadsOption:
      type: instance
      src: |
        return function(kind, name) {
          var isRead = false;
          var options = Object.defineProperty({}, name, {get: function() { isRead = true; }});
          document.createElement('canvas').getContext(kind, options);
          return isRead;
        };
    # Whether a blob of a canvas comes in the format that was asked for.
    canvasEncodes:
      type: instance
      src: |
        return function(canvas, type) {
          return 'toBlob' in canvas && new Promise(function(resolve) {
            canvas.toBlob(function(blob) { resolve(blob.type === type); }, type);
          });
        };

  HTMLCanvasElement:
    __resources: [canvasReadsOption, canvasEncodes]
    __base: var instance = document.createElement('canvas');
    __test: return 'HTMLCanvasElement' in self;
    __additional:
      getContext.2d_context: return !!instance.getContext('2d');
      getContext.2d_context.options_alpha_parameter: return reusableInstances.canvasReadsOption('2d', 'alpha');
      getContext.2d_context.options_colorSpace_parameter: |
        var context = instance.getContext('2d', {colorSpace: 'display-p3'});
        return !!context.getContextAttributes && context.getContextAttributes().colorSpace === 'display-p3';
      getContext.2d_context.options_colorType_parameter: return reusableInstances.canvasReadsOption('2d', 'colorType');
      getContext.2d_context.options_willReadFrequently_parameter: |
        return reusableInstances.canvasReadsOption('2d', 'willReadFrequently');
      getContext.bitmaprenderer_context: return !!instance.getContext('bitmaprenderer');
      getContext.webgl_context: |
        return 'WebGLRenderingContext' in self && (instance.getContext('webgl') || bcd.unknown('no WebGL context'));
      getContext.webgl2_context: |
        return 'WebGL2RenderingContext' in self && (instance.getContext('webgl2') || bcd.unknown('no WebGL context'));
      toBlob.type_parameter_jpeg: return reusableInstances.canvasEncodes(instance, 'image/jpeg');
      toBlob.type_parameter_png: return reusableInstances.canvasEncodes(instance, 'image/png');
      toBlob.type_parameter_webp: return reusableInstances.canvasEncodes(instance, 'image/webp');
      toDataURL.type_parameter_jpeg: return instance.toDataURL('image/jpeg').indexOf('data:image/jpeg') === 0;
      toDataURL.type_parameter_png: return instance.toDataURL('image/png').indexOf('data:image/png') === 0;
      toDataURL.type_parameter_webp: return instance.toDataURL('image/webp').indexOf('data:image/webp') === 0;

  OffscreenCanvas:
    __base: |
      if (!('OffscreenCanvas' in self)) { return false; }
      var instance = new OffscreenCanvas(1, 1);
    __additional:
      getContext.2d_context: return !!instance.getContext('2d');
      getContext.bitmaprenderer_context: return !!instance.getContext('bitmaprenderer');
      convertToBlob.option_type_parameter_webp: |
        instance.getContext('2d');
        return instance.convertToBlob({type: 'image/webp'}).then(function(blob) { return blob.type === 'image/webp'; });

  CanvasRenderingContext2D:
    __base: var instance = 'HTMLCanvasElement' in self && document.createElement('canvas').getContext('2d');
    __additional:
      fill.path_parameter: |
        <%api.Path2D:path%>
        path.rect(0, 0, 1, 1);
        instance.fill(path);
        return instance.getImageData(0, 0, 1, 1).data[3] > 0;
      isPointInPath.path_parameter: |
        <%api.Path2D:path%>
        path.rect(0, 0, 4, 4);
        return instance.isPointInPath(path, 2, 2);
      isPointInStroke.path_parameter: |
        <%api.Path2D:path%>
        path.rect(0, 0, 4, 4);
        return instance.isPointInStroke(path, 2, 0);
      setTransform.matrix_parameter: |
        try { instance.setTransform({a: 2}); } catch (error) { return false; }
        return true;

  Path2D:
    __base: var instance = 'Path2D' in self && new Path2D();
