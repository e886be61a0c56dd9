import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.eclipse.rdf4j.common.iteration.Iterations;
import org.eclipse.rdf4j.model.IRI;
import org.eclipse.rdf4j.model.Resource;
import org.eclipse.rdf4j.model.Statement;
import org.eclipse.rdf4j.model.Value;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.manager.LocalRepositoryManager;
import org.eclipse.rdf4j.rio.RDFParser;
import org.eclipse.rdf4j.rio.helpers.BasicParserSettings;
import org.eclipse.rdf4j.rio.helpers.StatementCollector;
import org.eclipse.rdf4j.rio.nquads.NQuadsParser;

/**
 * Opens BASE/repositories/ID through its config.ttl, as RDF4J Server does, and runs commands on it.
 *
 * <pre>
 * CheckNativeStore BASE ID COMMAND...
 *
 * check EXPLICIT.nq INFERRED.nq   Fails unless the store has exactly these statements.
 * add FILE.nq, remove FILE.nq     Each is one transaction.
 * namespaces                      Prints each prefix and its IRI.
 * query SPARQL                    Prints the first value of each result.
 * wait                            Prints "open", and waits for the end of standard input.
 * </pre>
 */
public final class CheckNativeStore {
  private final RepositoryConnection store;

  private CheckNativeStore(RepositoryConnection store) {
    this.store = store;
  }

  public static void main(String[] args) throws IOException {
    LocalRepositoryManager manager = new LocalRepositoryManager(new File(args[0]));
    manager.init();
    try (RepositoryConnection store = manager.getRepository(args[1]).getConnection()) {
      new CheckNativeStore(store).run(args);
    } finally {
      manager.shutDown();
    }
  }

  private void run(String[] args) throws IOException {
    for (int i = 2; i < args.length; ) {
      switch (args[i++]) {
        case "check" -> check(read(args[i++]), read(args[i++]));
        case "add" -> store.add(read(args[i++]));
        case "remove" -> remove(read(args[i++]));
        case "namespaces" -> {
          Map<String, String> sorted = new TreeMap<>();
          store.getNamespaces().forEach(n -> sorted.put(n.getPrefix(), n.getName()));
          sorted.forEach((prefix, iri) -> System.out.println(prefix + ": " + iri));
        }
        case "query" -> store.prepareTupleQuery(args[i++]).evaluate()
            .forEach(row -> System.out.println(row.iterator().next().getValue().stringValue()));
        case "wait" -> {
          System.out.println("open");
          System.in.readAllBytes();
        }
        default -> throw new IllegalArgumentException(args[i - 1]);
      }
    }
  }

  private static List<Statement> read(String path) throws IOException {
    List<Statement> statements = new ArrayList<>();
    RDFParser parser = new NQuadsParser();
    parser.set(BasicParserSettings.PRESERVE_BNODE_IDS, true);
    parser.set(BasicParserSettings.VERIFY_URI_SYNTAX, false);
    parser.set(BasicParserSettings.VERIFY_LANGUAGE_TAGS, false);
    parser.setRDFHandler(new StatementCollector(statements));
    try (InputStream input = new FileInputStream(path)) {
      parser.parse(input, "");
    }
    return statements;
  }

  // A statement without a graph would otherwise be removed from every graph.
  private void remove(List<Statement> statements) {
    store.begin();
    for (Statement s : statements) {
      store.remove(s.getSubject(), s.getPredicate(), s.getObject(), s.getContext());
    }
    store.commit();
  }

  // The look-ups come first, because a dump succeeds even if every hash is wrong.
  private void check(List<Statement> explicit, List<Statement> inferred) {
    for (Statement s : explicit) require(has(s, false), "not found", s);
    for (Statement s : inferred) require(has(s, true) && !has(s, false), "not inferred", s);

    List<Statement> all = new ArrayList<>(explicit);
    all.addAll(inferred);
    // RDF4J answers the first two from spoc, the next two from posc, and the last by a full scan.
    for (String bound : List.of("s", "sp", "p", "po", "")) {
      checkPatterns(bound, all, true);
      checkPatterns(bound, explicit, false);
    }

    Set<Resource> graphs = new HashSet<>();
    for (Statement s : all) graphs.add(s.getContext());
    graphs.remove(null);
    requireSame(graphs, Iterations.asList(store.getContextIDs()), "graphs");
    require(store.size() == explicit.size(), "wrong size", store.size());
    Map<Resource, Long> sizes = new HashMap<>();
    for (Statement s : explicit) sizes.merge(s.getContext(), 1L, Long::sum);
    sizes.forEach((graph, size) -> require(store.size(graph) == size, "wrong size", graph));
  }

  private boolean has(Statement s, boolean inferred) {
    return store.hasStatement(
        s.getSubject(), s.getPredicate(), s.getObject(), inferred, s.getContext());
  }

  // Tries every pattern that has the terms of a statement in the `bound` positions.
  private void checkPatterns(String bound, List<Statement> statements, boolean inferred) {
    Map<List<Value>, Set<String>> patterns = new HashMap<>();
    if (bound.isEmpty()) patterns.put(Arrays.asList(null, null, null), new HashSet<>());
    for (Statement s : statements) {
      List<Value> pattern = Arrays.asList(
          bound.contains("s") ? s.getSubject() : null,
          bound.contains("p") ? s.getPredicate() : null,
          bound.contains("o") ? s.getObject() : null);
      patterns.computeIfAbsent(pattern, key -> new HashSet<>()).add(text(s));
    }
    patterns.forEach((pattern, expected) -> {
      List<String> found = new ArrayList<>();
      store.getStatements((Resource) pattern.get(0), (IRI) pattern.get(1), pattern.get(2), inferred)
          .forEach(s -> found.add(text(s)));
      requireSame(expected, found, pattern);
    });
  }

  // Unlike Statement.equals, this heeds the case of language tags.
  private static String text(Statement s) {
    return Arrays.asList(s.getSubject(), s.getPredicate(), s.getObject(), s.getContext()).toString();
  }

  private static <T> void requireSame(Set<T> expected, Collection<T> found, Object subject) {
    boolean same = found.size() == expected.size() && expected.equals(new HashSet<>(found));
    require(same, "expected " + expected.size() + ", and found " + found.size(), subject);
  }

  private static void require(boolean condition, String problem, Object subject) {
    if (!condition) throw new AssertionError(problem + ": " + subject);
  }
}
