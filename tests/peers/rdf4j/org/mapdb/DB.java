package org.mapdb;

import java.util.Set;

/** Stands in for MapDB, which Debian lacks. RDF4J uses it only to spill large query results. */
public interface DB {
  <T> Set<T> getHashSet(String name);

  void commit();

  void close();
}
