# A test goes to the folder of the longest key that starts its name. The prefixes
# keep these tests apart from WPT's own when they are copied there.
2d.smith.canvas: smith-canvas
2d.smith.color: smith-colors
2d.smith.composite: smith-compositing
2d.smith.composite.matrix: smith-compositing-matrix
2d.smith.filter: smith-effects
2d.smith.gradient: smith-paints
2d.smith.image: smith-images
2d.smith.line: smith-lines
2d.smith.path: smith-paths
2d.smith.pattern: smith-paints
2d.smith.pixels: smith-pixels
2d.smith.rect: smith-paths
2d.smith.shadow: smith-effects
2d.smith.state: smith-state
2d.smith.text: smith-text
2d.smith.transform: smith-transforms
