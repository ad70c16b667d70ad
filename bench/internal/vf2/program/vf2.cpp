// Counts the embeddings of patterns in an undirected graph with Boost's VF2.
//
// Standard input holds integers: a graph, and then any number of requests.
//
//   graph:   the number of nodes, and the label and the value of each; then edges
//   edges:   their number, and the two ends of each
//   request: a time limit in milliseconds; 1 to match rare labels first, or 0 for Boost's
//            own order; the number of patterns, and each pattern
//   pattern: the number of nodes, and the label, the least and the greatest value of each;
//            then edges
//
// The program prints "ready" once it has the graph. It answers a request with one line:
// the count of each pattern, or "late".

#include <algorithm>
#include <atomic>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/vf2_sub_graph_iso.hpp>
#include <chrono>
#include <iostream>
#include <thread>
#include <tuple>
#include <vector>

namespace {

using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;
using Vertex = Graph::vertex_descriptor;
using Clock = std::chrono::steady_clock;

struct Node {
  int label, value;
};

struct Test {
  int label, least, greatest;
  bool passes(Node node) const { return node.label == label && node.value >= least && node.value <= greatest; }
};

struct Pattern {
  std::vector<Test> tests;
  Graph graph;
};

struct Data {
  std::vector<Node> nodes;
  std::vector<long> frequency;  // by label
  Graph graph;
};

struct Late {};

long next() {
  long number = 0;
  std::cin >> number;
  return number;
}

void readEdges(Graph& graph, size_t nodes) {
  while (num_vertices(graph) < nodes) add_vertex(graph);
  for (long left = next(); left > 0; left--) {
    Vertex source = next(), target = next();
    add_edge(source, target, graph);
  }
}

// Starts at the rarest label, then always takes the node with the most edges to those before it.
std::vector<Vertex> rareFirst(const Pattern& pattern, const Data& data) {
  std::vector<Vertex> order(pattern.tests.size());
  std::vector<int> links(order.size());
  for (Vertex u = 0; u < order.size(); u++) order[u] = u;
  auto rank = [&](Vertex u) {
    size_t label = pattern.tests[u].label;
    double frequency = label < data.frequency.size() ? data.frequency[label] : 0;
    return std::make_tuple(-links[u], frequency / (1 + degree(u, pattern.graph)));
  };
  for (auto at = order.begin(); at != order.end(); at++) {
    std::iter_swap(at, std::min_element(at, order.end(), [&](Vertex u, Vertex v) { return rank(u) < rank(v); }));
    for (Vertex v : boost::make_iterator_range(adjacent_vertices(*at, pattern.graph))) links[v]++;
  }
  return order;
}

// Counts the embeddings whose first node falls to one of several shares.
long count(const Pattern& pattern, const Data& data, bool rare, size_t share, size_t shares, Clock::time_point deadline) {
  std::vector<Vertex> order = rare ? rareFirst(pattern, data) : boost::vertex_order_by_mult(pattern.graph);
  long found = 0;
  unsigned calls = 0;
  auto equivalent = [&](Vertex u, Vertex v) {
    if (++calls % 4096 == 0 && Clock::now() > deadline) throw Late{};
    return pattern.tests[u].passes(data.nodes[v]) && degree(u, pattern.graph) <= degree(v, data.graph) &&
           (u != order[0] || v % shares == share);
  };
  auto report = [&](auto, auto) { return ++found > 0; };
  boost::vf2_subgraph_mono(pattern.graph, data.graph, report, order, boost::vertices_equivalent(equivalent));
  return found;
}

// Uses every core: on different patterns or, if there is only one, on its shares.
void answer(const Data& data, Clock::time_point deadline) {
  bool rare = next();
  std::vector<Pattern> patterns(next());
  for (Pattern& pattern : patterns) {
    pattern.tests.resize(next());
    for (Test& test : pattern.tests) std::cin >> test.label >> test.least >> test.greatest;
    readEdges(pattern.graph, pattern.tests.size());
  }
  std::vector<std::thread> threads(std::max(1u, std::thread::hardware_concurrency()));
  size_t shares = patterns.size() == 1 ? threads.size() : 1;
  std::vector<std::atomic<long>> counts(patterns.size());
  std::atomic<size_t> taken{0};
  std::atomic<bool> late{false};
  for (std::thread& thread : threads) {
    thread = std::thread([&] {
      try {
        for (size_t task; (task = taken++) < patterns.size() * shares;) {
          counts[task / shares] += count(patterns[task / shares], data, rare, task % shares, shares, deadline);
        }
      } catch (Late) {
        late = true;
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  if (late) {
    std::cout << "late";
  } else {
    for (long found : counts) std::cout << found << ' ';
  }
  std::cout << std::endl;
}

}  // namespace

int main() {
  std::ios::sync_with_stdio(false);
  std::cin.tie(nullptr);
  Data& data = *new Data;  // never freed, which for a large graph takes seconds
  data.nodes.resize(next());
  for (Node& node : data.nodes) {
    std::cin >> node.label >> node.value;
    data.frequency.resize(std::max<size_t>(data.frequency.size(), node.label + 1));
    data.frequency[node.label]++;
  }
  readEdges(data.graph, data.nodes.size());
  std::cout << "ready" << std::endl;
  for (long limit; std::cin >> limit;) answer(data, Clock::now() + std::chrono::milliseconds(limit));
}
