// The calls into CLP. Its own C interface cannot be interrupted and lets exceptions escape.

#include <algorithm>
#include <memory>

#include "ClpDualRowSteepest.hpp"
#include "ClpEventHandler.hpp"
#include "ClpSimplex.hpp"
#include "CoinMessageHandler.hpp"

// Marks what Rust calls, where the compiler is told that it sees the whole program.
#ifndef GSP_ENTRY
#define GSP_ENTRY
#endif

// Mirrors `Call` in mod.rs.
struct GspCall {
  const double *costs;
  const double *lower; // Columns, then rows; so are `upper` and `basis`.
  const double *upper;
  unsigned char *basis;
  double *values;
  double *duals;
  bool (*must_stop)(const void *);
  const void *context;
  double objective; // In: the value at which to give up. Out: the value reached.
  int pivots;       // In: the most to make. Out: the number made.
  bool exact_weights;
};

namespace {

class Silence : public CoinMessageHandler {
public:
  int print() override { return 0; }
  void checkSeverity() override {} // The default aborts the process.
  CoinMessageHandler *clone() const override { return new Silence(*this); }
};

class Watch : public ClpEventHandler {
public:
  explicit Watch(const GspCall &call) : call_(&call) {}
  int event(Event event) override {
    const bool polls = event == endOfIteration || event == endOfFactorization;
    return polls && call_->must_stop(call_->context) ? 0 : -1;
  }
  ClpEventHandler *clone() const override { return new Watch(*this); }

private:
  const GspCall *call_;
};

} // namespace

struct GspLp {
  Silence silence;
  ClpSimplex simplex;
};

extern "C" {

// Takes a matrix by columns. Returns null on failure.
GSP_ENTRY GspLp *gsp_lp_new(int columns, int rows, const int *starts, const int *indices,
                            const double *entries) noexcept {
  try {
    auto lp = std::make_unique<GspLp>();
    lp->simplex.passInMessageHandler(&lp->silence);
    lp->simplex.setLogLevel(0);
    lp->simplex.scaling(0); // All entries are small integers.
    lp->simplex.loadProblem(columns, rows, starts, indices, entries, nullptr, nullptr, nullptr,
                            nullptr, nullptr);
    return lp.release();
  } catch (...) {
    return nullptr;
  }
}

// Runs the dual simplex method. Returns CLP's status, or -1 on failure.
GSP_ENTRY int gsp_lp_solve(GspLp *lp, GspCall *call) noexcept {
  try {
    ClpSimplex &simplex = lp->simplex;
    const int columns = simplex.numberColumns();
    const int rows = simplex.numberRows();
    simplex.chgObjCoefficients(call->costs);
    simplex.chgColumnLower(call->lower);
    simplex.chgColumnUpper(call->upper);
    simplex.chgRowLower(call->lower + columns);
    simplex.chgRowUpper(call->upper + columns);
    simplex.copyinStatus(call->basis);
    simplex.setDualObjectiveLimit(call->objective);
    simplex.setMaximumIterations(call->pivots);
    simplex.setPerturbation(50);
    if (call->exact_weights) {
      ClpDualRowSteepest pricing(1); // Mode 1 computes the weights of the first basis.
      simplex.setDualRowPivotAlgorithm(pricing);
    }
    const Watch watch(*call);
    simplex.passInEventHandler(&watch);

    simplex.dual();

    std::copy_n(simplex.primalColumnSolution(), columns, call->values);
    std::copy_n(simplex.dualRowSolution(), rows, call->duals);
    for (int at = 0; at < columns + rows; ++at) {
      call->basis[at] = static_cast<unsigned char>(simplex.getStatus(at));
    }
    call->objective = simplex.objectiveValue();
    call->pivots = simplex.numberIterations();
    return simplex.status();
  } catch (...) {
    return -1;
  }
}

GSP_ENTRY void gsp_lp_free(GspLp *lp) noexcept { delete lp; }
}
