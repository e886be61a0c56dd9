// Opens a TDB2 database with Jena 4, 5 or 6, and compares it with the N-Quads that it was made from.
//
//   java JenaCheck.java DATABASE SOURCE.nq QUERY
//
// It prints one line of JSON with what it found, and keeps the database open until its standard
// input ends. It then updates and compacts the database. Any difference is an exception.

import java.io.IOException;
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
import org.apache.jena.tdb2.store.nodetable.NodeTable;
import org.apache.jena.tdb2.store.tupletable.TupleIndex;
import org.apache.jena.tdb2.sys.TDBInternal;

public class JenaCheck {
  private static final int UPDATES = 1000;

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
    return Txn.calculateRead(database, () -> action.apply(TDBInternal.getDatasetGraphTDB(database)));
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

  // Requires that each index holds these statements and no others. Returns one for each row.
  private List<Quad> lookUp(List<Quad> quads) {
    ids.clear();
    return read(
        storage -> {
          Map<Tuple<NodeId>, Quad> rows = new LinkedHashMap<>();
          for (Quad quad : quads) rows.put(rowOf(quad, nodes(storage)), quad);
          for (int columns : new int[] {3, 4}) {
            var expected = rows.keySet().stream().filter(row -> row.len() == columns).toList();
            require(indexes(storage, columns).length == (columns == 3 ? 3 : 6), "indexes", columns);
            for (TupleIndex index : indexes(storage, columns)) {
              String problem = index.getName() + " lacks";
              for (var row : expected) require(index.find(row).hasNext(), problem, rows.get(row));
              require(Iter.count(index.all()) == expected.size(), "too many rows", index.getName());
            }
          }
          return new ArrayList<>(rows.values());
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
    List<Quad> stored = lookUp(source);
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
    lookUp(stored);

    // Compaction copies the terms as Jena returns them.
    DatabaseMgr.compact(database, true);
    reopen();
    stored.replaceAll(
        quad -> {
          Node object = changed.getOrDefault(quad.getObject(), quad.getObject());
          return Quad.create(quad.getGraph(), quad.getSubject(), quad.getPredicate(), object);
        });
    lookUp(stored);
  }

  public static void main(String[] arguments) throws IOException {
    new JenaCheck(arguments[0]).run(parse(arguments[1]), arguments[2]);
  }
}
