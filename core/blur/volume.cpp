#include "core/blur/volume.h"

#include "core/error.h"
#include "core/parallel.h"

namespace pyrblur {

void validate_for_volume(const BlurSpec& spec) {
  if (spec.method != Method::pyramid && spec.method != Method::direct && spec.method != Method::diffusion) {
    throw UsageError("only the pyramid, direct and diffusion methods blur across pages");
  }
}

Image blur_volume(Backend& backend, const BlurSpec& spec, double sigma_z, Edge edge_z, ConstView stack,
                  int pages) {
  validate_for_volume(spec);
  const Range columns{0, stack.shape.width};
  const int height = stack.shape.height / pages;

  Image result(stack.shape);
  parallel_for(pages, [&](int page) {
    const Range rows{page * height, (page + 1) * height};
    ViewSource source(stack.crop(columns, rows));
    ViewSink sink(result.view().crop(columns, rows));
    blur(backend, spec, source, sink);
  });

  // The same row of every page makes an image whose y is the volume's z.
  const BlurSpec across{
      .sigma = {0, sigma_z}, .edge = {edge_z, edge_z}, .method = spec.method, .filter = spec.filter};
  parallel_for(height, [&](int y) {
    const View slice{
        result.row(y), {columns.size(), pages, stack.shape.channels}, result.view().stride * height};
    ViewSink sink(slice);
    write_all(blur(backend, across, slice), sink);
  });
  return result;
}

}  // namespace pyrblur
