#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "gpu/gl/programs.h"
#include "gpu/gl/textures.h"

namespace pyrblur::gpu {

// A DrawExecutor turns a Draw into GL commands. It needs the context to be current, and owns that context's
// drawing state.
class DrawExecutor {
 public:
  explicit DrawExecutor(Api api);

  void execute(const Draw& draw, const Surface& source, const Surface& pass_input, const Surface& target,
               double fetches_per_draw);

 private:
  using Area = PerAxis<Range>;
  struct Job {
    const Surface& source;
    const Surface& pass_input;
    const Surface& target;
    const Keep& keep;
    double fetches_per_draw;

    Area whole() const { return {{0, target.size.x}, {0, target.size.y}}; }
  };

  void execute(const Job& job, const TableDraw& draw);
  void execute(const Job& job, const LookupDraw& draw);
  void execute(const Job& job, const MergedDraw& draw);
  void execute(const Job& job, const CachedDraw& draw);
  void execute(const Job& job, const DiscDraw& draw);

  Program use(const Job& job, GLenum stage, const char* shader, std::string defines, PerAxis<Edge> edge);
  void use_lookups(const Job& job, const LookupDraw& draw, bool border);
  void interpolate(const Job& job, const Program& program) const;
  void load_table(std::vector<std::int32_t> entries) const;
  void fill(const Job& job, Area area, int fetches_per_pixel);
  void in_slices(const Job& job, Area area, int fetches_per_pixel, const std::function<void(Area)>& issue);

  Programs programs_;
  GLuint table_ = 0;
  GLuint linear_sampler_ = 0;
  double unflushed_fetches_ = 0;
};

}  // namespace pyrblur::gpu
