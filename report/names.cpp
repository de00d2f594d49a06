#include "report/names.hpp"

namespace enclose {

std::string_view name_of(Status status) {
  switch (status) {
    case Status::optimal:
      return "optimal";
    case Status::optimal_within_tolerance:
      return "optimal_within_tolerance";
    case Status::complete:
      return "complete";
    case Status::found:
      return "found";
    case Status::evaluated:
      return "evaluated";
    case Status::infeasible:
      return "infeasible";
    case Status::unbounded:
      return "unbounded";
    case Status::time_limit:
      return "time_limit";
    case Status::box_limit:
      return "box_limit";
    case Status::memory_limit:
      return "memory_limit";
    case Status::precision_limit:
      return "precision_limit";
    case Status::interrupted:
      return "interrupted";
  }
  return {};
}

std::string_view name_of(Goal goal) {
  switch (goal) {
    case Goal::roots:
      return "roots";
    case Goal::minimize:
      return "minimize";
    case Goal::maximize:
      return "maximize";
    case Goal::evaluate:
      return "evaluate";
  }
  return {};
}

std::string_view name_of(Proof proof) {
  switch (proof) {
    case Proof::none:
      return "none";
    case Proof::exists:
      return "exists";
    case Proof::unique:
      return "unique";
    case Proof::inner:
      return "inner";
  }
  return {};
}

std::string_view name_of(Doubt doubt) {
  switch (doubt) {
    case Doubt::none:
      return "none";
    case Doubt::singular:
      return "singular";
    case Doubt::possible_pole:
      return "possible_pole";
    case Doubt::possible_jump:
      return "possible_jump";
    case Doubt::domain_edge:
      return "domain_edge";
    case Doubt::boundary:
      return "boundary";
    case Doubt::not_searched:
      return "not_searched";
  }
  return {};
}

}  // namespace enclose
