#pragma once

#include <vector>

#include "bnb/relax/simplex.hpp"

namespace enclose {
namespace relax {

/// Names a row in a way that does not depend on the box.
struct RowName {
  enum Family : std::uint8_t {
    linear,       ///< `owner` is a row of the lifting, or one past them for the cutoff
    envelope,     ///< `owner` is a column, and `variant` one of its fixed set of rows
    support,      ///< `owner` is a column, bounded from below (variant 0) or above (1) near some point
    row_product,  ///< `owner` is a row product, and `variant` a corner
  };

  Index owner : 27;
  Family family : 2;
  Index variant : 2;
  Index at_upper : 1;  ///< in a basis, the side that binds
};

}  // namespace relax

struct Basis {
  std::vector<relax::Side> columns;
  std::vector<relax::RowName> rows;
  std::vector<double> support_points;  ///< one for each row of that family, in order
};

}  // namespace enclose
