#include "gpu/gl/draw_executor.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "gpu/gl/shaders.h"

namespace pyrblur::gpu {
namespace {

enum Unit { kSourceUnit, kPassInputUnit, kTableUnit };

constexpr int kTableWidth = 1024;  // as in common.glsl
// These constants give the size of a compute shader's work group. Its cache takes 8 KB, a quarter of what GL
// 4.3 promises.
constexpr int kGroupRun = 64;
constexpr int kGroupLines = 4;

// Leaves the source's unit active, so that other code which binds a texture disturbs no other.
void bind(Unit unit, GLenum target, GLuint texture) {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(target, texture);
  glActiveTexture(GL_TEXTURE0 + kSourceUnit);
}

PerAxis<int> direction(Axis axis) { return axis == Axis::x ? PerAxis<int>{1, 0} : PerAxis<int>{0, 1}; }

std::int32_t bits(float value) { return std::bit_cast<std::int32_t>(value); }

std::vector<std::int32_t> filter_table(const AxisFilter& filter) {
  std::vector<std::int32_t> entries;
  entries.reserve(filter.starts.size() + filter.weights.size() + kTableWidth);
  for (int phase = 0; phase < filter.phases(); ++phase) {
    entries.push_back(filter.start(phase));
    for (const float weight : filter.kernel(phase)) entries.push_back(bits(weight));
  }
  return entries;
}

// Sets a uniform of the type Extent, which common.glsl defines.
void set_extent(const Program& program, const std::string& name, Size size, PerAxis<Edge> edge) {
  constexpr int kNever = 1 << 30;
  const auto set = [&](const char* member, int (*of)(int, Edge)) {
    program.set(name + member, PerAxis<int>{of(size.x, edge.x), of(size.y, edge.y)});
  };
  set(".size", [](int length, Edge) { return length; });
  set(".period", [](int length, Edge rule) {
    return rule == Edge::mirror ? 2 * length : rule == Edge::wrap ? length : 0;
  });
  set(".fold", [](int length, Edge rule) { return rule == Edge::mirror ? 2 * length - 1 : kNever; });
  set(".zero", [](int, Edge rule) { return rule == Edge::zero ? 1 : 0; });
}

}  // namespace

DrawExecutor::DrawExecutor(Api api) : programs_(api), table_(create_texture()) {
  GLuint vertices = 0;
  glGenVertexArrays(1, &vertices);
  glBindVertexArray(vertices);
  glDisable(GL_DITHER);
  glEnable(GL_SCISSOR_TEST);

  glGenSamplers(1, &linear_sampler_);
  glSamplerParameteri(linear_sampler_, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glSamplerParameteri(linear_sampler_, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
  glSamplerParameteri(linear_sampler_, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glSamplerParameteri(linear_sampler_, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  bind(kTableUnit, GL_TEXTURE_2D, table_);
}

void DrawExecutor::execute(const Draw& draw, const Surface& source, const Surface& pass_input,
                           const Surface& target, double fetches_per_draw) {
  glBindFramebuffer(GL_FRAMEBUFFER, target.texture->framebuffer);
  glViewport(0, 0, target.size.x, target.size.y);
  bind(kSourceUnit, source.texture->target, source.texture->name);
  bind(kPassInputUnit, pass_input.texture->target, pass_input.texture->name);
  const Job job{source, pass_input, target, draw.keep, fetches_per_draw};
  std::visit([&](const auto& work) { execute(job, work); }, draw.work);
}

void DrawExecutor::execute(const Job& job, const TableDraw& draw) {
  const AxisFilter& filter = draw.filter;
  const Program program = use(job, GL_FRAGMENT_SHADER, shaders::table, "", {filter.edge, filter.edge});
  program.set("along", direction(draw.axis));
  program.set("phases", filter.phases());
  program.set("stride", filter.stride);
  program.set("taps", filter.taps);
  load_table(filter_table(filter));
  fill(job, job.whole(), 2 * filter.taps);
}

void DrawExecutor::execute(const Job& job, const LookupDraw& draw) {
  const auto [columns, rows] = job.whole();
  const Range x = draw.axes.x.interior(job.source.size.x);
  const Range y = draw.axes.y.interior(job.source.size.y);
  const int lookups = draw.axes.x.per_output() * draw.axes.y.per_output();
  if (x.size() > 0 && y.size() > 0) {
    use_lookups(job, draw, false);
    fill(job, {x, y}, lookups);
  }
  if (x == columns && y == rows) return;
  use_lookups(job, draw, true);
  for (const Area& border : {Area{columns, {0, y.first}}, Area{columns, {y.last, rows.last}},
                             Area{{0, x.first}, y}, Area{{x.last, columns.last}, y}}) {
    fill(job, border, 4 * lookups);
  }
}

void DrawExecutor::execute(const Job& job, const MergedDraw& draw) {
  const int lookups = static_cast<int>(draw.lookups.size());
  const Program program = use(job, GL_FRAGMENT_SHADER, shaders::merged, "", {});
  interpolate(job, program);
  program.set("along", direction(draw.axis));
  program.set("lookups", lookups);
  std::vector<std::int32_t> entries;
  for (const Lookup& lookup : draw.lookups) {
    entries.insert(entries.end(),
                   {bits(static_cast<float>(lookup.texel) + lookup.fraction), bits(lookup.weight)});
  }
  load_table(std::move(entries));
  fill(job, job.whole(), 3 * lookups);
}

void DrawExecutor::execute(const Job& job, const CachedDraw& draw) {
  const AxisFilter& filter = draw.filter;
  const std::string group = fmt::format("#define RUN {}\n#define LINES {}\n", kGroupRun, kGroupLines);
  const Program program = use(job, GL_COMPUTE_SHADER, shaders::cached, group, {filter.edge, filter.edge});
  program.set("along", direction(draw.axis));
  program.set("taps", filter.taps);
  load_table(filter_table(filter));

  const Texture& target = *job.target.texture;
  glBindImageTexture(0, target.name, 0, GL_FALSE, 0, GL_WRITE_ONLY, target.internal_format());
  in_slices(job, job.whole(), filter.taps, [&](Area slice) {
    program.set("first_pixel", PerAxis<int>{slice.x.first, slice.y.first});
    program.set("last_pixel", PerAxis<int>{slice.x.last, slice.y.last});
    if (draw.axis == Axis::y) std::swap(slice.x, slice.y);
    glDispatchCompute(ceil_div(slice.x.size(), kGroupRun), ceil_div(slice.y.size(), kGroupLines), 1);
  });
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

void DrawExecutor::execute(const Job& job, const DiscDraw& draw) {
  const DiscPlan& plan = *draw.plan;
  const int taps = static_cast<int>(plan.weights.size());
  const Program program = use(job, GL_FRAGMENT_SHADER, shaders::disc, "", {Edge::clamp, Edge::clamp});
  program.set("first_pixel", draw.first_pixel);
  program.set("first_texel", draw.first_texel);
  program.set("scale", plan.scale);
  program.set("origin", plan.origin);
  program.set("taps", taps);
  std::vector<std::int32_t> entries;
  for (std::size_t i = 0; i < plan.offsets.size(); ++i) {
    entries.insert(entries.end(),
                   {bits(plan.offsets[i].x), bits(plan.offsets[i].y), bits(plan.weights[i % taps])});
  }
  load_table(std::move(entries));
  fill(job, job.whole(), 7 * taps);
}

// Sets the uniforms of common.glsl, for exact fetches.
Program DrawExecutor::use(const Job& job, GLenum stage, const char* shader, std::string defines,
                          PerAxis<Edge> edge) {
  const bool keeps = job.keep.share != 0;
  if (keeps) defines += "#define KEEP\n";
  const Program program = programs_.use(stage, shader, defines);
  glBindSampler(kSourceUnit, 0);
  program.set("source", kSourceUnit);
  program.set("table", kTableUnit);
  set_extent(program, "source_extent", job.source.size, edge);
  if (keeps) {
    program.set("pass_input", kPassInputUnit);
    set_extent(program, "pass_extent", job.pass_input.size, job.keep.edge);
    program.set("keep_share", job.keep.share);
    program.set("keep_offset", job.keep.offset);
  }
  return program;
}

void DrawExecutor::use_lookups(const Job& job, const LookupDraw& draw, bool border) {
  const auto& [x, y] = draw.axes;
  const std::string defines = fmt::format("#define LOOKUPS_X {}\n#define LOOKUPS_Y {}\n{}", x.per_output(),
                                          y.per_output(), border ? "#define BORDER\n" : "");
  const Program program = use(job, GL_FRAGMENT_SHADER, shaders::lookups, defines, draw.edge);
  if (!border) interpolate(job, program);
  program.set("doubles", PerAxis<int>{x.phases - 1, y.phases - 1});
  program.set("stride", PerAxis<int>{x.stride, y.stride});
  const auto set_lookup = [&](const std::string& index, const Lookup& across, const Lookup& down) {
    program.set("texels" + index, PerAxis<int>{across.texel, down.texel});
    program.set("fractions" + index, PerAxis<float>{across.fraction, down.fraction});
    program.set("weights" + index, PerAxis<float>{across.weight, down.weight});
  };
  set_lookup("[0]", x.lookups.front(), y.lookups.front());
  set_lookup("[1]", x.lookups.back(), y.lookups.back());
}

void DrawExecutor::interpolate(const Job& job, const Program& program) const {
  const Size storage = job.source.texture->storage;
  glBindSampler(kSourceUnit, linear_sampler_);
  program.set("texel_size",
              PerAxis<float>{1 / static_cast<float>(storage.x), 1 / static_cast<float>(storage.y)});
}

void DrawExecutor::load_table(std::vector<std::int32_t> entries) const {
  const int rows = static_cast<int>(std::max<std::size_t>(entries.size(), 1) - 1) / kTableWidth + 1;
  entries.resize(static_cast<std::size_t>(rows) * kTableWidth);
  glActiveTexture(GL_TEXTURE0 + kTableUnit);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_R32I, kTableWidth, rows, 0, GL_RED_INTEGER, GL_INT, entries.data());
  glActiveTexture(GL_TEXTURE0 + kSourceUnit);
}

void DrawExecutor::fill(const Job& job, Area area, int fetches_per_pixel) {
  in_slices(job, area, fetches_per_pixel, [](Area slice) {
    glScissor(slice.x.first, slice.y.first, slice.x.size(), slice.y.size());
    glDrawArrays(GL_TRIANGLES, 0, 3);
  });
}

// Issues long work in squares, and submits them apart, so that the driver's watchdog sees progress.
void DrawExecutor::in_slices(const Job& job, Area area, int fetches_per_pixel,
                             const std::function<void(Area)>& issue) {
  int side = static_cast<int>(std::sqrt(job.fetches_per_draw / std::max(fetches_per_pixel, 1)));
  side = side > kGroupRun ? side - side % kGroupRun : std::max(side, 1);
  for (int y = area.y.first; y < area.y.last; y += side) {
    for (int x = area.x.first; x < area.x.last; x += side) {
      const Area slice{{x, std::min(x + side, area.x.last)}, {y, std::min(y + side, area.y.last)}};
      const double fetches = static_cast<double>(fetches_per_pixel) * slice.x.size() * slice.y.size();
      if (unflushed_fetches_ + fetches > job.fetches_per_draw) {
        glFlush();
        unflushed_fetches_ = 0;
      }
      issue(slice);
      unflushed_fetches_ += fetches;
    }
  }
}

}  // namespace pyrblur::gpu
