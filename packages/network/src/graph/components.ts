interface Visit<Vertex> {
  readonly vertex: Vertex;
  readonly next: Iterator<Vertex>;
}

/** Appends what `root` reaches and is not yet `seen`, each vertex after all that it leads to. */
function search<Vertex>(
  root: Vertex,
  neighbours: (vertex: Vertex) => Iterable<Vertex>,
  seen: Set<Vertex>,
  finished: Vertex[],
): Vertex[] {
  const stack: Visit<Vertex>[] = [];
  const enter = (vertex: Vertex): void => {
    if (seen.has(vertex)) return;
    seen.add(vertex);
    stack.push({ vertex, next: neighbours(vertex)[Symbol.iterator]() });
  };
  for (enter(root); stack.length > 0;) {
    const { vertex, next } = stack[stack.length - 1];
    const step = next.next();
    if (!step.done) enter(step.value);
    else {
      finished.push(vertex);
      stack.pop();
    }
  }
  return finished;
}

/**
 * The strongly connected components, upstream first. Inside each, vertices follow the edges as far
 * as loops allow. Method: Kosaraju's two searches, without recursion; linear in vertices and edges.
 */
export function stronglyConnected<Vertex>(
  vertices: Iterable<Vertex>,
  next: (vertex: Vertex) => Iterable<Vertex>,
  previous: (vertex: Vertex) => Iterable<Vertex>,
): Vertex[][] {
  const order: Vertex[] = [];
  const seen = new Set<Vertex>();
  for (const vertex of vertices) search(vertex, next, seen, order);
  order.reverse();
  const rank = new Map(order.map((vertex, i) => [vertex, i]));
  seen.clear();
  return order
    .map((vertex) => search(vertex, previous, seen, []))
    .filter((members) => members.length > 0)
    .map((members) => members.sort((a, b) => (rank.get(a) ?? 0) - (rank.get(b) ?? 0)));
}
