// Reads TDB2 databases with Jena, for `bench/run stores`.
//
//   JenaBench sample DATABASE SAMPLE.nt           prints the number of statements, and how many
//                                                 of the sample's it has
//   JenaBench query ROUNDS DB1 DB2 QUERY...       prints a line for each query, with the best
//                                                 seconds and the number of results in each

import java.util.List;
import org.apache.jena.graph.Graph;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.QueryExecutionFactory;
import org.apache.jena.query.ResultSet;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.TDB2Factory;

public class JenaBench {
  // A query is repeated for at least this long in all, so that the JVM compiles its code.
  static final double MIN_SECONDS = 10;

  static void sample(Dataset database, String path) {
    Graph sample = RDFDataMgr.loadGraph(path);
    Txn.executeRead(database, () -> {
      Graph graph = database.asDatasetGraph().getDefaultGraph();
      int found = sample.find().filterKeep(graph::contains).toList().size();
      System.out.println(graph.size() + " " + found + " " + sample.size());
    });
  }

  // Reads every term of every result, as a client would.
  static long countResults(Dataset database, String query) {
    return Txn.calculateRead(database, () -> {
      try (QueryExecution execution = QueryExecutionFactory.create(query, database)) {
        long count = 0;
        for (ResultSet results = execution.execSelect(); results.hasNext(); count++) {
          Binding row = results.nextBinding();
          row.vars().forEachRemaining(row::get);
        }
        return count;
      }
    });
  }

  static void compare(List<Dataset> databases, String query, int rounds) {
    double[] best = {Double.MAX_VALUE, Double.MAX_VALUE};
    long[] results = new long[2];
    double spent = 0;
    // The order is ABBA, so that neither database profits from going second.
    for (int turn = 0; turn % 4 != 0 || turn < 2 * rounds || spent < MIN_SECONDS; turn++) {
      int side = (turn + 1) / 2 % 2;
      long start = System.nanoTime();
      results[side] = countResults(databases.get(side), query);
      double seconds = (System.nanoTime() - start) / 1e9;
      best[side] = Math.min(best[side], seconds);
      spent += seconds;
    }
    System.out.println(best[0] + " " + best[1] + " " + results[0] + " " + results[1]);
  }

  public static void main(String[] words) {
    if (words[0].equals("sample")) {
      sample(TDB2Factory.connectDataset(words[1]), words[2]);
      return;
    }
    List<Dataset> databases =
        List.of(TDB2Factory.connectDataset(words[2]), TDB2Factory.connectDataset(words[3]));
    for (int i = 4; i < words.length; i++) compare(databases, words[i], Integer.parseInt(words[1]));
  }
}
