// Opens a TDB2 database with Jena 4, 5 or 6, and compares it with the N-Quads it was made from.
//
//   java JenaCheck.java DATABASE SOURCE.nq QUERY
//
// It prints one line of JSON with what it found, and keeps the database open until its standard
// input ends. It then updates and compacts the database. Any difference is an exception.

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.*;
import java.util.function.Function;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.atlas.json.JSON;
import org.apache.jena.atlas.json.JsonObject;
import org.apache.jena.atlas.lib.tuple.Tuple;
import org.apache.jena.atlas.lib.tuple.TupleFactory;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.DatasetFactory;
import org.apache.jena.query.QueryExecutionFactory;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.lang.LabelToNode;
import org.apache.jena.riot.system.ErrorHandlerFactory;
import org.apache.jena.riot.system.StreamRDFBase;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.DatabaseMgr;
import org.apache.jena.tdb2.store.DatasetGraphTDB;
import org.apache.jena.tdb2.store.NodeId;
import org.apache.jena.tdb2.store.NodeIdFactory;
import org.apache.jena.tdb2.store.nodetable.NodeTable;
import org.apache.jena.tdb2.store.tupletable.TupleIndex;
import org.apache.jena.tdb2.sys.TDBInternal;

public class JenaCheck {
  private static final int UPDATES = 1000;
  private static final int LATER_LOOK_UPS = 15_000;

  private final String location;
  private DatasetGraph database;
  // The ids of the terms that lookUp last saw.
  private final Map<Node, NodeId> ids = new HashMap<>();

  private JenaCheck(String location) {
    this.location = location;
    database = DatabaseMgr.connectDatasetGraph(location);
  }

  private static void require(boolean condition, String problem, Object subject) {
    if (!condition) throw new AssertionError(problem + ": " + subject);
  }

  private static List<Quad> parse(String path) {
    List<Quad> quads = new ArrayList<>();
    RDFParser.source(path)
        .lang(Lang.NQUADS)
        .checking(false)
        .errorHandler(ErrorHandlerFactory.errorHandlerNoLogging)
        .labelToNode(LabelToNode.createUseLabelAsGiven())
        .parse(
            new StreamRDFBase() {
              @Override
              public void quad(Quad quad) {
                quads.add(quad);
              }
            });
    return quads;
  }

  // Empties Jena's cache of terms. A dump fills that cache and would hide a wrong hash, and a
  // look-up fills it and would hide a wrong entry.
  private void reopen() {
    TDBInternal.expel(database);
    database = DatabaseMgr.connectDatasetGraph(location);
  }

  private <T> T read(Function<DatasetGraphTDB, T> action) {
    DatasetGraphTDB storage = TDBInternal.getDatasetGraphTDB(database);
    return Txn.calculateRead(database, () -> action.apply(storage));
  }

  private static NodeTable nodes(DatasetGraphTDB storage) {
    return storage.getTripleTable().getNodeTupleTable().getNodeTable();
  }

  private static TupleIndex[] indexes(DatasetGraphTDB storage, int columns) {
    var table = columns == 3 ? storage.getTripleTable() : storage.getQuadTable();
    return table.getNodeTupleTable().getTupleTable().getIndexes();
  }

  private Tuple<NodeId> rowOf(Quad quad, NodeTable nodes) {
    List<Node> terms =
        List.of(quad.getGraph(), quad.getSubject(), quad.getPredicate(), quad.getObject());
    List<NodeId> row = new ArrayList<>();
    for (Node term : terms.subList(quad.isDefaultGraph() ? 1 : 0, 4)) {
      NodeId id = ids.computeIfAbsent(term, nodes::getNodeIdForNode);
      require(!NodeId.isDoesNotExist(id), "the node table lacks", term);
      row.add(id);
    }
    return TupleFactory.create(row.toArray(NodeId[]::new));
  }

  // NodeId.equals ignores the datatype of an inlined value, so rows are compared by their bytes.
  private static ByteBuffer bytesOf(Tuple<NodeId> row) {
    ByteBuffer bytes = ByteBuffer.allocate(8 * row.len());
    for (int i = 0; i < row.len(); i++) NodeIdFactory.set(row.get(i), bytes, 8 * i);
    return bytes;
  }

  private static void checkIndex(TupleIndex index, List<Tuple<NodeId>> rows, int step) {
    for (int i = 0; i < rows.size(); i += step) {
      require(index.find(rows.get(i)).hasNext(), index.getName() + " lacks", rows.get(i));
    }
    require(Iter.count(index.all()) == rows.size(), "wrong number of rows", index.getName());
  }

  // Looks up all terms, and every step-th statement in each of its indexes, which must hold no
  // other statements. Returns one statement for each row.
  private List<Quad> lookUp(List<Quad> quads, int step) {
    ids.clear();
    return read(
        storage -> {
          Set<ByteBuffer> seen = new HashSet<>();
          List<Quad> distinct = new ArrayList<>();
          List<Tuple<NodeId>> rows = new ArrayList<>();
          for (Quad quad : quads) {
            Tuple<NodeId> row = rowOf(quad, nodes(storage));
            if (!seen.add(bytesOf(row))) continue;
            distinct.add(quad);
            rows.add(row);
          }
          for (int columns : new int[] {3, 4}) {
            var expected = rows.stream().filter(row -> row.len() == columns).toList();
            TupleIndex[] indexes = indexes(storage, columns);
            require(indexes.length == (columns == 3 ? 3 : 6), "indexes", indexes.length);
            for (TupleIndex index : indexes) checkIndex(index, expected, step);
          }
          return distinct;
        });
  }

  // Returns the terms that come back differently, each with what Jena returns for it.
  private Map<Node, Node> changedTerms() {
    return read(
        storage -> {
          Map<Node, Node> changed = new HashMap<>();
          ids.forEach(
              (term, id) -> {
                Node returned = nodes(storage).getNodeForNodeId(id);
                if (term.equals(returned)) return;
                require(NodeId.isInline(id), "the entry of " + term + " holds", returned);
                changed.put(term, returned);
              });
          return changed;
        });
  }

  private int countSolutions(String query) {
    try (var execution = QueryExecutionFactory.create(query, DatasetFactory.wrap(database))) {
      return ResultSetFormatter.consume(execution.execSelect());
    }
  }

  // Replaces statements all over the trees, and adds one to each table even if it is empty.
  private void update(List<Quad> quads) {
    int step = Math.max(2, quads.size() / UPDATES);
    for (int i = 0; i < quads.size(); i += step) {
      Quad old = quads.get(i);
      Node object = NodeFactory.createURI("urn:new:" + i);
      database.delete(old);
      quads.set(i, Quad.create(old.getGraph(), old.getSubject(), old.getPredicate(), object));
      database.add(quads.get(i));
    }
    Node added = NodeFactory.createURI("urn:added");
    for (Node graph : List.of(Quad.defaultGraphIRI, added)) {
      quads.add(Quad.create(graph, added, added, added));
      database.add(graph, added, added, added);
    }
  }

  private void run(List<Quad> source, String query) throws IOException {
    List<Quad> stored = lookUp(source, 1);
    reopen();
    Map<Node, Node> changed = changedTerms();

    JsonObject prefixes = new JsonObject();
    Txn.executeRead(database, () -> database.prefixes().getMapping().forEach(prefixes::put));
    JsonObject found = new JsonObject();
    found.put("statements", (long) read(storage -> Iter.count(storage.find())));
    found.put("merged_statements", source.size() - stored.size());
    found.put("changed_literals", changed.size());
    found.put("prefixes", prefixes);
    found.put("solutions", (long) read(storage -> (long) countSolutions(query)));
    found.put("optimizer", (String) read(s -> s.getReorderTransform().getClass().getSimpleName()));
    System.out.write((JSON.toStringFlat(found).replace('\n', ' ') + "\n").getBytes("UTF-8"));
    System.out.flush();
    System.in.readAllBytes();

    Txn.executeWrite(database, () -> update(stored));
    reopen();
    lookUp(stored, stored.size() / LATER_LOOK_UPS + 1);

    // Compaction copies the terms as Jena returns them.
    DatabaseMgr.compact(database, true);
    reopen();
    stored.replaceAll(
        quad -> {
          Node object = changed.getOrDefault(quad.getObject(), quad.getObject());
          return Quad.create(quad.getGraph(), quad.getSubject(), quad.getPredicate(), object);
        });
    lookUp(stored, stored.size() / LATER_LOOK_UPS + 1);
  }

  public static void main(String[] arguments) throws IOException {
    new JenaCheck(arguments[0]).run(parse(arguments[1]), arguments[2]);
  }
}
