#include "cli/commands/blur_stack.h"

#include <fmt/core.h>

#include "cli/commands/canvas.h"
#include "cli/commands/render.h"
#include "core/blur/nonfinite.h"
#include "core/blur/volume.h"
#include "core/parallel.h"

namespace pyrblur::cli {
namespace {

Shape stack_shape(const std::vector<io::Part>& pages) {
  const Window canvas = whole_canvas(pages[0]);
  for (std::size_t page = 1; page < pages.size(); ++page) {
    if (whole_canvas(pages[page]) != canvas || pages[page].channels != pages[0].channels) {
      throw Error(fmt::format(
          "--sigma-z needs equal pages, but page {} differs from the first in size or channels", page + 1));
    }
  }
  if (pages.size() * canvas.height > kMaxSide)
    throw Error(fmt::format("its pages have more than {} rows together", kMaxSide));
  Shape shape = shape_of(pages[0], canvas);
  shape.height *= static_cast<int>(pages.size());
  return shape;
}

Edge edge_across_pages(const BlurSpec& spec) {
  return spec.edge.x == spec.edge.y && !spec.latlong ? spec.edge.x : Edge::mirror;
}

}  // namespace

void validate_stack(const BlurSpec& spec, double sigma_z) {
  validate_for_volume(spec);
  validate({.sigma = {0, sigma_z},
            .edge = {.y = edge_across_pages(spec)},
            .method = spec.method,
            .filter = spec.filter});
}

void blur_stack(batch::Job& job, const BlurOptions& options, double sigma_z) {
  const std::vector<io::Part>& parts = job.input().parts();
  const int pages = static_cast<int>(parts.size());
  if (pages == 1) throw Error("--sigma-z blurs across pages, and this image has only one");
  const Shape shape = stack_shape(parts);
  const Window canvas = whole_canvas(parts[0]);
  std::vector<io::PartLayout> layouts(pages);
  for (int page = 0; page < pages; ++page) layouts[page] = {page, canvas, canvas};

  std::size_t per_output = 0;
  for (const batch::Output& output : job.outputs()) {
    const std::size_t blurs = thread_count() * blur_bytes(job.backend(), options.spec(output.size, parts[0]),
                                                          shape_of(parts[0], canvas));
    per_output = std::max(per_output, blurs + job.writer_bytes(output, layouts[0], canvas.height));
  }
  // Leaving NaN out takes three more images, and only float pixels can hold it.
  job.reserve((parts[0].is_float ? 5 : 2) * shape.float_bytes() + picture_bytes(job, 0, canvas) + per_output);

  const auto page_of = [&](View stack, int page) {
    return stack.crop({0, shape.width}, {page * canvas.height, (page + 1) * canvas.height});
  };
  Image stack(shape);
  for (int page = 0; page < pages; ++page) {
    ViewSink sink(page_of(stack.view(), page));
    write_all(job.read(page, canvas), sink);
  }

  for (const batch::Output& output : job.outputs()) {
    const BlurSpec spec = options.spec(output.size, parts[0]);
    Image blurred = filter_finite(stack, [&](ConstView volume) {
      return blur_volume(job.backend(), spec, sigma_z, edge_across_pages(spec), volume, pages);
    });
    batch::OutputFile& file = job.write(output, layouts);
    for (int page = 0; page < file.part_count(); ++page)
      write_all(page_of(blurred.view(), page), file.begin_part(page));
    file.finish();
  }
}

}  // namespace pyrblur::cli
