#include "cli/commands/blur_map.h"

#include "cli/commands/canvas.h"
#include "cli/commands/render.h"
#include "cli/commands/side_plane.h"
#include "core/effects/variable_blur.h"

namespace pyrblur::cli {

void blur_by_map(batch::Job& job, const BlurOptions& options) {
  render_parts(job, [&](int index, const batch::Output& output) {
    const io::Part& part = job.input().parts()[index];
    const BlurSpec spec = options.spec(output.size, part);
    Rendering rendering = whole_part(job, index);
    rendering.bytes = SidePlane::bytes(job, index) +
                      variable_blur_bytes(job.backend(), spec.sigma, shape_of(part, rendering.canvas));
    rendering.draw = [&job, index, spec](ConstView picture, RowSink& sink) {
      variable_blur(job.backend(), spec.sigma, spec.edge, picture,
                    SidePlane{.resamples = true}.read(job, index), sink);
    };
    return rendering;
  });
}

}  // namespace pyrblur::cli
