#include "core/io/codecs/icc.h"

#include <lcms2.h>

#include <algorithm>
#include <cmath>

#include "core/io/bytes.h"

namespace pyrblur::io {
namespace {

// Every 8-bit value falls on a sample.
constexpr int kCurveSamples = 255 * 16 + 1;

using Profile = std::unique_ptr<void, decltype(&cmsCloseProfile)>;
using Transform = std::unique_ptr<void, decltype(&cmsDeleteTransform)>;

Profile own(cmsHPROFILE profile) { return {profile, cmsCloseProfile}; }
Profile parse(const Bytes& icc) { return own(cmsOpenProfileFromMem(icc.data(), icc.size())); }

float stored_value(int sample) { return static_cast<float>(sample) / (kCurveSamples - 1); }

// Stretched to run from 0 to 1 and never fall, so that it can be inverted. Empty if it does not rise at all.
std::vector<float> normalised(std::vector<float> curve) {
  const float black = curve.front();
  const float range = curve.back() - black;
  if (!(range > 0.01F && range < 100)) return {};
  float level = 0;
  for (float& sample : curve) sample = level = std::min(std::max(level, (sample - black) / range), 1.0F);
  return curve;
}

std::vector<float> tagged_curve(const Profile& profile, cmsTagSignature tag) {
  const auto* tone = static_cast<const cmsToneCurve*>(cmsReadTag(profile.get(), tag));
  if (tone == nullptr) return {};
  std::vector<float> curve(kCurveSamples);
  for (int i = 0; i < kCurveSamples; ++i) curve[i] = cmsEvalToneCurveFloat(tone, stored_value(i));
  return normalised(std::move(curve));
}

// For profiles made of look-up tables: the luminance of their greys.
std::vector<float> measured_curve(const Profile& profile, int channels) {
  const Transform transform(
      cmsCreateTransform(profile.get(), channels == 3 ? TYPE_RGB_FLT : TYPE_GRAY_FLT,
                         own(cmsCreateXYZProfile()).get(), TYPE_XYZ_FLT, INTENT_RELATIVE_COLORIMETRIC, 0),
      cmsDeleteTransform);
  if (!transform) return {};
  std::vector<float> curve(kCurveSamples);
  for (int i = 0; i < kCurveSamples; ++i) {
    const float grey[] = {stored_value(i), stored_value(i), stored_value(i)};
    float xyz[3];
    cmsDoTransform(transform.get(), grey, xyz, 1);
    curve[i] = xyz[1];
  }
  return normalised(std::move(curve));
}

// A profile's colorants are adapted to D50; these are adapted on to D65, to compare with sRGB's.
std::optional<Primaries> primaries_of(const Profile& profile) {
  Primaries primaries = kSrgbPrimaries;
  const cmsCIExyY white{primaries[6], primaries[7], 1};
  cmsCIEXYZ d65;
  cmsxyY2XYZ(&d65, &white);
  double* next = primaries.data();
  for (const cmsTagSignature tag : {cmsSigRedColorantTag, cmsSigGreenColorantTag, cmsSigBlueColorantTag}) {
    const auto* colorant = static_cast<const cmsCIEXYZ*>(cmsReadTag(profile.get(), tag));
    cmsCIEXYZ adapted;
    if (colorant == nullptr || cmsAdaptToIlluminant(&adapted, cmsD50_XYZ(), &d65, colorant) == 0) return {};
    const double sum = adapted.X + adapted.Y + adapted.Z;
    if (sum == 0) return {};
    *next++ = adapted.X / sum;
    *next++ = adapted.Y / sum;
  }
  return primaries;
}

using Tone = std::unique_ptr<cmsToneCurve, decltype(&cmsFreeToneCurve)>;

Tone tone_curve(const ColourTag& tag, const Curve& curve) {
  constexpr double kSrgbTerms[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  if (tag.transfer == Transfer::srgb)
    return {cmsBuildParametricToneCurve(nullptr, 4, kSrgbTerms), cmsFreeToneCurve};
  if (tag.transfer == Transfer::linear || tag.transfer == Transfer::gamma)
    return {cmsBuildGamma(nullptr, tag.transfer == Transfer::linear ? 1 : tag.gamma), cmsFreeToneCurve};
  // A program that knows nothing of HDR sees the picture up to its white.
  const double white = tag.transfer == Transfer::hlg ? curve.to_linear(0.75) : 1;
  std::array<cmsUInt16Number, 1024> table{};
  for (std::size_t at = 0; at < table.size(); ++at)
    table[at] = std::lround(
        UINT16_MAX * std::min(curve.to_linear(static_cast<double>(at) / (table.size() - 1)) / white, 1.0));
  return {cmsBuildTabulatedToneCurve16(nullptr, table.size(), table.data()), cmsFreeToneCurve};
}

Profile matrix_profile(const Primaries& primaries, const Tone& tone, bool is_grey) {
  cmsToneCurve* const curves[] = {tone.get(), tone.get(), tone.get()};
  const auto point = [&](int index) { return cmsCIExyY{primaries[2 * index], primaries[2 * index + 1], 1}; };
  const cmsCIExyY white = point(3);
  const cmsCIExyYTRIPLE colorants{point(0), point(1), point(2)};
  if (!tone) return own(nullptr);
  return own(is_grey ? cmsCreateGrayProfile(cmsD50_xyY(), tone.get())
                     : cmsCreateRGBProfile(&white, &colorants, curves));
}

// From stored values to linear light with `primaries`. Empty if the profile cannot be used.
RgbFunction light_of(const Profile& profile, const Primaries& primaries) {
  const Profile linear = matrix_profile(primaries, tone_curve({Transfer::linear}, {}), false);
  cmsHTRANSFORM handle = !linear ? nullptr
                                 : cmsCreateTransform(profile.get(), TYPE_RGB_FLT, linear.get(), TYPE_RGB_FLT,
                                                      INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOCACHE);
  if (handle == nullptr) return {};
  const std::shared_ptr<void> transform(handle, cmsDeleteTransform);
  return [transform](float* rgb, int pixels) { cmsDoTransform(transform.get(), rgb, rgb, pixels); };
}

// The tables' most saturated colours stand in for primaries.
void read_tables(const Profile& profile, IccProfile& result) {
  const RgbFunction probe = light_of(profile, kRec2020Primaries);
  if (!probe) return;
  Primaries measured = measure_primaries(probe, kRec2020Primaries);
  std::copy(kRec2020Primaries.begin() + 6, kRec2020Primaries.end(), measured.begin() + 6);
  if (!span_colours(measured)) measured = kRec2020Primaries;
  result.primaries = measured;
  result.to_light = then(probe, primaries_conversion(kRec2020Primaries, measured));
}

std::optional<ColourTag> hdr_tag(const Profile& profile) {
  const auto* signal = static_cast<const cmsVideoSignalType*>(cmsReadTag(profile.get(), cmsSigcicpTag));
  if (signal == nullptr) return {};
  const std::optional<ColourTag> tag = tag_from({signal->ColourPrimaries, signal->TransferCharacteristics});
  return tag && tag->is_hdr() ? tag : std::nullopt;
}

SrgbConverter converter_to_srgb(const Profile& profile, int space, int colours, const Description& part) {
  constexpr int kMostExtras = 7;
  const int extras = part.channel_count() - colours;
  if (extras > kMostExtras) return {};
  const cmsUInt32Number layout = BYTES_SH(storage_bytes(part.channels[0].storage)) | EXTRA_SH(extras);
  // Lab's neutral axis falls between the points of the table that optimising would build.
  const cmsUInt32Number flags = space == PT_Lab ? cmsFLAGS_NOOPTIMIZE : cmsFLAGS_BLACKPOINTCOMPENSATION;
  cmsHTRANSFORM handle =
      cmsCreateTransform(profile.get(), COLORSPACE_SH(space) | CHANNELS_SH(colours) | layout,
                         own(cmsCreate_sRGBProfile()).get(), COLORSPACE_SH(PT_RGB) | CHANNELS_SH(3) | layout,
                         INTENT_RELATIVE_COLORIMETRIC, flags | cmsFLAGS_COPY_ALPHA | cmsFLAGS_NOCACHE);
  if (handle == nullptr) return {};
  const std::shared_ptr<void> transform(handle, cmsDeleteTransform);
  return [transform](const std::byte* from, std::byte* rgb, int pixels) {
    cmsDoTransform(transform.get(), from, rgb, pixels);
  };
}

}  // namespace

IccProfile read_icc(const Bytes& icc) {
  const Profile profile = parse(icc);
  if (!profile) return {};
  const cmsColorSpaceSignature space = cmsGetColorSpace(profile.get());
  if (space != cmsSigRgbData && space != cmsSigGrayData) return {.channels = space == cmsSigCmykData ? 4 : 0};

  IccProfile result{.channels = space == cmsSigRgbData ? 3 : 1};
  if (space == cmsSigRgbData) {
    result.hdr = hdr_tag(profile);
    if (result.hdr) return result;
    result.primaries = primaries_of(profile);
    if (cmsIsCLUT(profile.get(), INTENT_PERCEPTUAL, LCMS_USED_AS_INPUT) != 0) read_tables(profile, result);
    for (const cmsTagSignature tag : {cmsSigRedTRCTag, cmsSigGreenTRCTag, cmsSigBlueTRCTag}) {
      result.curves.push_back(tagged_curve(profile, tag));
    }
  }
  const auto is_missing = [&] {
    return result.curves.empty() || std::any_of(result.curves.begin(), result.curves.end(),
                                                [](const auto& curve) { return curve.empty(); });
  };
  if (is_missing() || result.to_light) result.curves = {measured_curve(profile, result.channels)};
  if (is_missing()) return {};
  if (result.curves.size() == 3 && result.curves[0] == result.curves[1] &&
      result.curves[0] == result.curves[2]) {
    result.curves.resize(1);
  }
  return result;
}

Bytes make_icc(const ColourTag& tag, const Curve& curve, bool is_grey) {
  const Profile profile =
      matrix_profile(tag.primaries.value_or(kSrgbPrimaries), tone_curve(tag, curve), is_grey);
  if (const std::optional<Cicp> codes = cicp_of(tag); profile && tag.is_hdr()) {
    if (!codes || is_grey) return {};
    const cmsVideoSignalType signal{static_cast<cmsUInt8Number>(codes->primaries),
                                    static_cast<cmsUInt8Number>(codes->transfer), 0, 1};
    cmsSetProfileVersion(profile.get(), 4.4);
    cmsWriteTag(profile.get(), cmsSigcicpTag, &signal);
  }

  cmsUInt32Number size = 0;
  if (!profile || cmsSaveProfileToMem(profile.get(), nullptr, &size) == 0) return {};
  Bytes icc(size, '\0');
  if (cmsSaveProfileToMem(profile.get(), icc.data(), &size) == 0) return {};
  // A fixed date, so that the same run gives the same bytes.
  constexpr std::size_t kDateOffset = 24;
  const Bytes date = number_bytes(2000, 2) + number_bytes(1, 2) + number_bytes(1, 2) + Bytes(6, '\0');
  return icc.replace(kDateOffset, date.size(), date);
}

SrgbConverter icc_ink_converter(const Description& part) {
  const Profile profile = parse(part.colour.icc);
  if (!profile || cmsGetColorSpace(profile.get()) != cmsSigCmykData) return {};
  return converter_to_srgb(profile, PT_CMYK, 4, part);
}

SrgbConverter lab_converter(const Description& part) {
  SrgbConverter converter = converter_to_srgb(own(cmsCreateLab4Profile(nullptr)), PT_Lab, 3, part);
  if (!converter) throw Error("Lab with so many extra channels is not supported");
  return converter;
}

}  // namespace pyrblur::io
