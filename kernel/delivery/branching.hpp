// Branch and bound on what arrives by each route. Its cost hardly grows with the demands.
//
// A linear program rules a box of amounts out, with a margin for rounding error; a shipment is
// accepted only in exact arithmetic. So the floats decide how long it takes, never the answer.
#pragma once

#include "packing.hpp"
#include "shipment.hpp"

namespace polystate::delivery {

class BranchAndBound {
 public:
  BranchAndBound(const Network& network, const Budget& budget);

  void start(const State* state, StepLimit& work);
  // Goes on until it has a shipment that meets every demand.
  Outcome next(StepLimit& work);
  const Shipment& shipment() const { return shipment_; }

 private:
  // From `low` to `high` units arrive by a route.
  struct Range {
    std::uint32_t route;
    Units low;
    Units high;
  };
  // Within a range, at least base + slope · (arrived - low) units are sent.
  struct Line {
    double base;
    double slope;
  };
  // What the routes of a box put on one resource.
  struct Use {
    Units least;
    Units most;
    double base;
    // The slope of a line below its cost, and its row in the program if it has one.
    double price;
    std::size_t row;
  };

  Line line(const Range& range) const;
  bool measure(StepLimit& work);
  bool relax(StepLimit& work);
  bool round(StepLimit& work);
  void branch();
  void split(const Range& range, Units first, Units last);

  const Network& network_;
  Shipment shipment_;
  Packing packing_;
  std::vector<Range> box_;
  // Changes to the box, last first. Those that undo a change are not `to_visit`.
  struct Change {
    std::size_t place;
    Range range;
    bool to_visit;
  };
  Buffer<Change> changes_;
  bool at_root_ = false;

  std::vector<Line> lines_;
  std::vector<Use> uses_;
  std::vector<Units> wanted_;
  std::vector<std::size_t> free_;
  std::vector<double> relaxed_;
};

}  // namespace polystate::delivery
