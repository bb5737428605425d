#include "core/ops/blur/blur_nodes.h"

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <set>

#include "core/graph/filter.h"
#include "core/graph/schedule.h"
#include "core/graph/views.h"
#include "core/ops/blur/blur_parameters.h"
#include "core/ops/blur/volume.h"
#include "core/parallel.h"

namespace pyrblur::ops {
namespace {

Edge edge_across_pages(const BlurSpec& spec) {
  return spec.edge.x == spec.edge.y && !spec.is_on_sphere() ? spec.edge.x : Edge::mirror;
}

// The papers' pyramids have a grid that starts in one corner, and the Poisson method draws its noise from the
// position.
bool depends_on_orientation(const BlurSpec& spec) { return spec.filter || spec.method == Method::poisson; }

// The blur of all the pages of a volume, which is computed when the first page is needed.
class Volume {
 public:
  // `page` builds the graph of one page afresh. There may be very many, so the graphs are not kept.
  using PageGraph = std::function<NodePtr(int page, const Average::SharedBounds&)>;

  Volume(const Job& job, PageGraph page, BlurSpec spec, double sigma_z)
      : job_(job), page_(std::move(page)), spec_(std::move(spec)), sigma_z_(sigma_z) {
    for (const Picture& part : job.input.parts()) stacks_.push_back(part.stack);
    if (stacks_.size() == 1) throw Error("a blur across pages needs several, and this image has only one");
    if (job.input.picture_parts().size() < stacks_.size())
      throw Error("a blur across pages needs equal pages, but some of this file's parts hold only data");
    if (std::set(stacks_.begin(), stacks_.end()).size() == stacks_.size())
      throw Error(
          "a blur across pages runs along depth, and by its description this stack has only channels or "
          "times");
    measure();
  }

  std::size_t bytes() const { return bytes_; }
  const Average::SharedBounds& bounds() const { return bounds_; }

  ConstView blurred_page(int page) {
    if (result_.empty()) compute();
    return page_of(result_.view(), page);
  }

 private:
  int page_count() const { return static_cast<int>(stacks_.size()); }
  View page_of(View all, int page) const {
    return all.crop({0, shape_.width}, {page * shape_.height, (page + 1) * shape_.height});
  }

  void measure() {
    const NodePtr first = page_(0, bounds_);
    shape_ = first->shape();
    if (1L * page_count() * shape_.height > kMaxSide)
      throw Error(fmt::format("its pages have more than {} rows together", kMaxSide));
    std::size_t reading = 0;
    for (int page = 0; page < page_count(); ++page) {
      const NodePtr node = page_(page, bounds_);
      if (node->window != first->window || node->picture.channels != first->picture.channels)
        throw Error(fmt::format(
            "a blur across pages needs equal pages, but page {} differs from the first in size or channels",
            page + 1));
      reading = std::max(reading, graph::Schedule({node}).peak_bytes());
    }
    const Shape slice{shape_.width, page_count(), shape_.channels};
    const std::size_t each_thread = blur_bytes(job_.backend, spec_, shape_) + 3 * slice.float_bytes() +
                                    kMostTableBytesPerPixel * page_count();
    bytes_ = 2 * shape_.float_bytes() * page_count() + std::max(reading, thread_count() * each_thread);
  }

  void compute() {
    Image pages({shape_.width, page_count() * shape_.height, shape_.channels});
    for (int page = 0; page < page_count(); ++page) {
      ViewSink sink(page_of(pages.view(), page));
      graph::Schedule({page_(page, bounds_)}).write(0, sink);
    }
    result_ = blur_volume(job_.backend, spec_, sigma_z_, edge_across_pages(spec_), pages, stacks_);
  }

  const Job& job_;
  PageGraph page_;
  BlurSpec spec_;
  double sigma_z_;
  std::vector<int> stacks_;
  Average::SharedBounds bounds_ = std::make_shared<std::vector<Average::Bounds>>();
  Shape shape_;
  std::size_t bytes_ = 0;
  Image result_;
};

class VolumePageNode final : public graph::Node {
 public:
  VolumePageNode(const Node& weighted, Volume& volume, int page)
      : Node(graph::computed(weighted.picture), weighted.window), volume_(volume), page_(page) {
    picture.data = window;
  }
  graph::Delivery delivery() const override { return graph::Delivery::in_memory; }
  Cost cost(int /*held_rows*/) const override { return {volume_.bytes()}; }
  std::shared_ptr<RowSource> open() override {
    return std::make_shared<ViewSource>(volume_.blurred_page(page_));
  }
  int shared_by() const override { return INT_MAX; }

 private:
  Volume& volume_;
  int page_;
};

}  // namespace

NodePtr blurred(const NodePtr& source, const BlurSpec& spec, const Job& job) {
  const int orientation = source->picture.orientation;
  if (orientation == 1 || !depends_on_orientation(spec))
    return graph::filter(source, blur_work(job.backend, spec, source->shape()));
  Picture picture = source->picture;
  picture.data = source->window;
  return graph::as_stored(blurred(graph::upright(source), upright_spec(spec, orientation), job), picture,
                          source->window);
}

NodePtr blurred_across_pages(const std::function<NodePtr(const Context&)>& samples_of, const BlurSpec& spec,
                             double sigma_z, const Context& context) {
  std::shared_ptr<void>& shared = *context.shared_by_parts;
  if (!shared) {
    const auto page_graph = [samples_of, for_part = context.for_part](int page,
                                                                      const Average::SharedBounds& bounds) {
      const Context other = for_part(page);
      return Average(samples_of(other), other.mask, other, bounds).weighted();
    };
    shared = std::make_shared<Volume>(context.job, page_graph, spec, sigma_z);
  }
  Volume& volume = *static_cast<Volume*>(shared.get());
  const Average average(samples_of(context), context.mask, context, volume.bounds());
  return average.normalised(std::make_shared<VolumePageNode>(*average.weighted(), volume, context.part));
}

void validate_across_pages(const BlurSpec& spec, double sigma_z) {
  validate_for_volume(spec);
  validate({.sigma = {0, sigma_z},
            .edge = {.y = edge_across_pages(spec)},
            .method = spec.method,
            .filter = spec.filter});
}

}  // namespace pyrblur::ops
