#include "core/ops/blur/volume.h"

#include <map>

#include "core/error.h"
#include "core/parallel.h"

namespace pyrblur {

void validate_for_volume(const BlurSpec& spec) {
  if (spec.method != Method::pyramid && spec.method != Method::direct && spec.method != Method::diffusion) {
    throw UsageError("only the pyramid, direct and diffusion methods blur across pages");
  }
}

Image blur_volume(Backend& backend, const BlurSpec& spec, double sigma_z, Edge edge_z, ConstView stack,
                  const std::vector<int>& stacks) {
  validate_for_volume(spec);
  const int pages = static_cast<int>(stacks.size());
  const Range columns{0, stack.shape.width};
  const int height = stack.shape.height / pages;

  Image result(stack.shape);
  parallel_for(pages, [&](int page) {
    const Range rows{page * height, (page + 1) * height};
    ViewSource source(stack.crop(columns, rows));
    ViewSink sink(result.view().crop(columns, rows));
    blur(backend, spec, source, sink);
  });

  // The same row of every page of a stack makes an image whose y is the volume's z.
  const BlurSpec across{
      .sigma = {0, sigma_z}, .edge = {edge_z, edge_z}, .method = spec.method, .filter = spec.filter};
  std::map<int, std::vector<int>> members;
  for (int page = 0; page < pages; ++page) members[stacks[page]].push_back(page);
  for (const auto& entry : members) {
    const std::vector<int>& own = entry.second;
    parallel_for(own.size() > 1 ? height : 0, [&](int y) {
      Image slice({columns.size(), static_cast<int>(own.size()), stack.shape.channels});
      const std::size_t samples = slice.shape().row_samples();
      for (int z = 0; z < slice.height(); ++z)
        std::copy_n(result.row(own[z] * height + y), samples, slice.row(z));
      slice = blur(backend, across, slice);
      for (int z = 0; z < slice.height(); ++z)
        std::copy_n(slice.row(z), samples, result.row(own[z] * height + y));
    });
  }
  return result;
}

}  // namespace pyrblur
