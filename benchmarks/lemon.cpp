// LEMON's matching solvers behind a C interface. Building the graph is a call of its own, so that it is not timed.

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <cstdint>

using Graph = lemon::SmartGraph;
using Weights = Graph::EdgeMap<std::int64_t>;

struct Pool {
  Graph graph;
  Weights weights{graph};
};

extern "C" {

// Each edge is three numbers: its two ends and its weight.
Pool* new_pool(int nodes, int edge_count, const std::int64_t* edges) {
  auto* pool = new Pool;
  for (int node = 0; node < nodes; ++node) pool->graph.addNode();
  for (const auto* edge = edges; edge != edges + 3 * edge_count; edge += 3) {
    const auto added = pool->graph.addEdge(Graph::nodeFromId(edge[0]), Graph::nodeFromId(edge[1]));
    pool->weights[added] = edge[2];
  }
  return pool;
}

void delete_pool(Pool* pool) { delete pool; }

std::int64_t largest_size(const Pool* pool) {
  lemon::MaxMatching<Graph> solver(pool->graph);
  solver.run();
  return solver.matchingSize();
}

std::int64_t greatest_weight(const Pool* pool) {
  lemon::MaxWeightedMatching<Graph, Weights> solver(pool->graph, pool->weights);
  solver.run();
  return solver.matchingWeight();
}
}
