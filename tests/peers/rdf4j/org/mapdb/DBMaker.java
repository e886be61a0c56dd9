package org.mapdb;

import java.io.File;

/** Stands in for MapDB, which Debian lacks. The tests never make RDF4J call it. */
public interface DBMaker {
  static DBMaker newFileDB(File file) {
    throw new UnsupportedOperationException("MapDB is not available");
  }

  DBMaker deleteFilesAfterClose();

  DBMaker closeOnJvmShutdown();

  DB make();
}
