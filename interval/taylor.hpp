#pragma once

#include <array>

#define ENCLOSE_INLINE [[gnu::always_inline]] inline

// The constants of the elementary functions. Each is the double nearest to its exact value.

namespace enclose::taylor {

/// 1 / (j + 2)!
inline constexpr std::array exp = {0x1p-1,
                                   0x1.5555555555555p-3,
                                   0x1.5555555555555p-5,
                                   0x1.1111111111111p-7,
                                   0x1.6c16c16c16c17p-10,
                                   0x1.a01a01a01a01ap-13,
                                   0x1.a01a01a01a01ap-16,
                                   0x1.71de3a556c734p-19,
                                   0x1.27e4fb7789f5cp-22,
                                   0x1.ae64567f544e4p-26,
                                   0x1.1eed8eff8d898p-29,
                                   0x1.6124613a86d09p-33};
/// 2 / (2j + 3)
inline constexpr std::array log = {
    0x1.5555555555555p-1, 0x1.999999999999ap-2, 0x1.2492492492492p-2, 0x1.c71c71c71c71cp-3, 0x1.745d1745d1746p-3,
    0x1.3b13b13b13b14p-3, 0x1.1111111111111p-3, 0x1.e1e1e1e1e1e1ep-4, 0x1.af286bca1af28p-4, 0x1.8618618618618p-4};
/// -(-1)^j / (2j + 3)!
inline constexpr std::array sin = {-0x1.5555555555555p-3,  0x1.1111111111111p-7,   -0x1.a01a01a01a01ap-13,
                                   0x1.71de3a556c734p-19,  -0x1.ae64567f544e4p-26, 0x1.6124613a86d09p-33,
                                   -0x1.ae7f3e733b81fp-41, 0x1.952c77030ad4ap-49};
/// (-1)^j / (2j + 4)!
inline constexpr std::array cos = {0x1.5555555555555p-5,   -0x1.6c16c16c16c17p-10, 0x1.a01a01a01a01ap-16,
                                   -0x1.27e4fb7789f5cp-22, 0x1.1eed8eff8d898p-29,  -0x1.93974a8c07c9dp-37,
                                   0x1.ae7f3e733b81fp-45};
/// -(-1)^j / (2j + 3)
inline constexpr std::array atan = {
    -0x1.5555555555555p-2, 0x1.999999999999ap-3,  -0x1.2492492492492p-3, 0x1.c71c71c71c71cp-4,  -0x1.745d1745d1746p-4,
    0x1.3b13b13b13b14p-4,  -0x1.1111111111111p-4, 0x1.e1e1e1e1e1e1ep-5,  -0x1.af286bca1af28p-5, 0x1.8618618618618p-5,
    -0x1.642c8590b2164p-5, 0x1.47ae147ae147bp-5,  -0x1.2f684bda12f68p-5};

/// The arc tangent of `tangent` is head + tail.
struct Anchor {
  double tangent;
  double head;
  double tail;
};

/// The last one stands for an infinite tangent.
inline constexpr std::array atan_anchors = {
    Anchor{0.5, 0x1.dac670561bb4fp-2, 0x1.a2b7f222f65e2p-56},
    Anchor{1, 0x1.921fb54442d18p-1, 0x1.1a62633145c07p-55},
    Anchor{2, 0x1.1b6e192ebbe44p+0, 0x1.b1b466a88828ep-54},
    Anchor{0, 0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54},
};

/// The largest angle that three parts of pi/2 reduce accurately.
inline constexpr double circular_limit = 8e5;

}  // namespace enclose::taylor
