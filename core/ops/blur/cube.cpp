// Each face is reduced to a grid of nodes that is just fine enough for the blur. Every node then gathers from
// the nodes of all faces by their angle from it, and the faces are expanded again. A node need not lie on its
// face to have a direction, so no face has to know its neighbours.
#include "core/ops/blur/cube.h"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <numbers>

#include "core/error.h"
#include "core/image/adaptors.h"
#include "core/ops/blur/cube_faces.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

using cube::Direction;
using cube::dot;
using cube::Face;
using cube::FaceAxis;
using cube::kFaces;
using cube::kLayout;

constexpr double kNodesPerSigma = 1.6;
// The nodes divide a face into at least this many intervals along each axis.
constexpr int kLeastSpans = 16;
constexpr double kRadiusSigmas = 4.8;

class CubeBlur {
 public:
  // A face's outer pixels lie on the cube's edges, and so appear in two faces.
  CubeBlur(double sigma, int side)
      : pixels_{side - 1, 0},
        nodes_{std::max(static_cast<int>(std::ceil((side - 1) * kNodesPerSigma / std::max(sigma, 1.0))),
                        kLeastSpans),
               1},
        sigma_(std::max(sigma, 0.05) * pixels_.spacing()),
        radius_(std::min(kRadiusSigmas * sigma_, std::numbers::pi)),
        sine_of_radius_(radius_ < 1.5 ? std::sin(radius_) : 1) {
    if (nodes_.spans >= pixels_.spans) nodes_ = pixels_;
  }

  std::size_t bytes(Backend& backend, int channels) const {
    const Shape nodes{nodes_.count(), kFaces * nodes_.count(), channels + 1};
    const Shape face{pixels_.count(), pixels_.count(), channels + 1};
    return nodes.with_channels(channels + 4).float_bytes() + 2 * face.float_bytes() +
           std::max(backend.working_bytes(spline_plan(pixels_, nodes_), channels + 1),
                    backend.working_bytes(spline_plan(nodes_, pixels_), channels));
  }

  void run(Backend& backend, ConstView map, RowSink& sink) {
    const int side = pixels_.count();
    for (int face = 0; face < kFaces; ++face) {
      ComputedSource weighted({side, side, map.shape.channels + 1}, [&](int y, Range columns, float* out) {
        for (int x = columns.first; x < columns.last; ++x) {
          const float weight = share_of_sphere(x, y);
          for (const float value : std::span(map.pixel(x, face * side + y), map.shape.channels))
            *out++ = weight * value;
          *out++ = weight;
        }
      });
      masses_[face] = backend.apply(spline_plan(pixels_, nodes_), weighted);
    }
    directions_ = node_directions();
    // The corner nodes are the furthest from their face's centre.
    least_forward_ =
        std::cos(std::min(std::acos(directions_.pixel(0, 0)[2]) + radius_ + 1e-3, std::numbers::pi));

    for (int face = 0; face < kFaces; ++face) {
      const Image blurred = compute_image(
          {nodes_.count(), nodes_.count(), map.shape.channels}, [&](int y, Range columns, float* out) {
            for (int x = columns.first; x < columns.last; ++x, out += map.shape.channels)
              gather(face, x, y, out);
          });
      write_face(backend.apply(spline_plan(nodes_, pixels_), blurred), face * side, sink);
    }
  }

 private:
  float share_of_sphere(int x, int y) const {
    const auto share_in_face = [&](int at) { return at == 0 || at == pixels_.spans ? 0.5 : 1; };
    const double square = 1 + std::pow(pixels_.place(x), 2) + std::pow(pixels_.place(y), 2);
    return static_cast<float>(share_in_face(x) * share_in_face(y) * std::pow(pixels_.spacing(), 2) / 16 /
                              (square * std::sqrt(square)));
  }

  // Returns each node's unit direction, along its face's own right, down and centre axes. The result is
  // therefore the same for all faces.
  Image node_directions() const {
    return compute_image({nodes_.count(), nodes_.count(), 3}, [&](int y, Range columns, float* out) {
      for (int x = columns.first; x < columns.last; ++x) {
        const double length = std::hypot(nodes_.place(x), nodes_.place(y), 1.0);
        for (const double part : {nodes_.place(x), nodes_.place(y), 1.0})
          *out++ = static_cast<float>(part / length);
      }
    });
  }

  // Returns the nodes along one axis of a face that may lie within the blur's radius of a direction. `along`
  // and `forward` are the direction's components along that axis and towards the face's centre.
  Range nodes_in_support(double along, double forward) const {
    const double sine = sine_of_radius_;
    if (forward <= 1.01 * sine) return {0, nodes_.count()};
    const double spread = sine * std::sqrt(along * along + forward * forward - sine * sine);
    const auto index = [&](double offset) {
      const double place = (along * forward + offset) / (forward * forward - sine * sine);
      return static_cast<int>(std::clamp(std::ceil(nodes_.index(place)), 0.0, 1.0 * nodes_.count()));
    };
    return {std::max(index(-spread) - 1, 0), std::min(index(spread) + 1, nodes_.count())};
  }

  // The splines have done some of the blur, and less of it where a face slants away from its centre.
  double remaining_variance(double forward) const {
    const double slant = (std::pow(forward, 2) + std::pow(forward, 4)) / 2;
    const double variance = sigma_ * sigma_;
    return nodes_.margin == 0 ? variance : variance - slant * std::pow(nodes_.spacing(), 2) / 2;
  }

  void gather(int own_face, int x, int y, float* mean) const {
    const float* const local = directions_.pixel(x, y);
    const Face& own = kLayout[own_face];
    Direction aim{};
    for (int axis = 0; axis < 3; ++axis)
      aim[axis] = local[0] * own.right[axis] + local[1] * own.down[axis] + local[2] * own.centre[axis];
    const auto scale = static_cast<float>(1 / remaining_variance(local[2]));

    const int channels = masses_[0].channels();
    Scratch sums(channels);
    std::fill_n(sums.data(), channels, 0.0F);
    for (int face = 0; face < kFaces; ++face) {
      const Direction seen{dot(aim, kLayout[face].right), dot(aim, kLayout[face].down),
                           dot(aim, kLayout[face].centre)};
      if (seen[2] < least_forward_) continue;
      const Range rows = nodes_in_support(seen[1], seen[2]);
      const Range columns = nodes_in_support(seen[0], seen[2]);
      add_gaussian_sum(masses_[face].view().crop(columns, rows), directions_.view().crop(columns, rows), seen,
                       scale, sums.data());
    }
    for (int channel = 0; channel < channels - 1; ++channel)
      mean[channel] = sums.data()[channel] / sums.data()[channels - 1];
  }

  // Adds `masses` to `sums`, each weighted by a Gaussian of its angle from `aim`. `scale` is 1 over the
  // variance.
  static void add_gaussian_sum(ConstView masses, ConstView directions, const Direction& aim, float scale,
                               float* sums) {
    static const auto kWeights = gaussian_table();
    constexpr auto kSteps = static_cast<float>(kTableSteps / (kRadiusSigmas * kRadiusSigmas));
    for (int y = 0; y < masses.shape.height; ++y) {
      for (int x = 0; x < masses.shape.width; ++x) {
        const float* const other = directions.pixel(x, y);
        const Direction chord{other[0] - aim[0], other[1] - aim[1], other[2] - aim[2]};
        const float step = square_of_angle(dot(chord, chord)) * scale * kSteps;
        if (step >= kTableSteps) continue;
        const float weight = kWeights[static_cast<int>(step)];
        for (int channel = 0; channel < masses.shape.channels; ++channel)
          sums[channel] += weight * masses.pixel(x, y)[channel];
      }
    }
  }

  static float square_of_angle(float square_of_chord) {
    if (square_of_chord < 0.25F) return square_of_chord * (1 + square_of_chord * (1.0F / 12));
    const float angle = 2 * std::asin(std::min(std::sqrt(square_of_chord) / 2, 1.0F));
    return angle * angle;
  }

  // The table of the Gaussian is indexed by the square of the distance. It is lowered to end at 0, because
  // the blur of a sun would otherwise show a rim.
  static constexpr int kTableSteps = 4096;
  static std::array<float, kTableSteps> gaussian_table() {
    constexpr double kLast = kRadiusSigmas * kRadiusSigmas / 2;
    std::array<float, kTableSteps> table{};
    for (int step = 0; step < kTableSteps; ++step)
      table[step] = static_cast<float>(std::exp(-kLast * (step + 0.5) / kTableSteps) - std::exp(-kLast));
    return table;
  }

  static void write_face(Image face, int top, RowSink& sink) {
    for (int first = 0; first < face.height(); first += band_rows(face.shape())) {
      const Range band{first, std::min(first + band_rows(face.shape()), face.height())};
      sink.begin(shifted(band, top));
      for_each_run(face.shape(), band, [&](Range rows) {
        for (int y = rows.first; y < rows.last; ++y) sink.write(top + y, {0, face.width()}, face.row(y));
      });
      sink.end();
    }
  }

  FaceAxis pixels_;
  FaceAxis nodes_;
  double sigma_;  // in radians
  double radius_;
  double sine_of_radius_;
  // A direction with a smaller component towards a face's centre gathers nothing from that face.
  double least_forward_ = 0;
  // Each node holds its light times its solid angle, and then the solid angle in an extra channel.
  std::array<Image, kFaces> masses_;
  Image directions_;
};

}  // namespace

Work cube_work(Backend& backend, double sigma, Shape shape) {
  if (!is_cube_map(shape)) {
    throw Error(fmt::format("a cube map is six square faces, one below the other, but this has {}x{} pixels",
                            shape.width, shape.height));
  }
  return Work::of_image(
      shape, [=, &backend](Shape map) { return CubeBlur(sigma, map.width).bytes(backend, map.channels); },
      [=, &backend](ConstView map, RowSink& sink) {
        CubeBlur(sigma, map.shape.width).run(backend, map, sink);
      });
}

}  // namespace pyrblur
