package dev.larder.spark.internal.sql;

import dev.larder.internal.entry.SourcePath;
import dev.larder.internal.protocol.Protocol;
import dev.larder.spark.internal.shim.AnalysisErrors;
import java.io.IOException;
import java.util.List;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;

/** The entries that LARDER SHOW or LARDER EVICT is about, as the paths that they lie under. */
interface CacheScope {
  CacheScope ALL = spark -> List.of(SourcePath.ANY);

  List<SourcePath> paths(SparkSession spark) throws AnalysisException;

  /** The entries at or below a path, which need not exist. */
  static CacheScope of(String path) {
    return spark -> {
      try {
        Protocol.checkText(path);
        return List.of(SourcePath.parse(path));
      } catch (IllegalArgumentException | IOException e) {
        throw AnalysisErrors.of(
            "%s. LARDER SHOW lists the paths that are cached.", String.valueOf(e.getMessage()));
      }
    };
  }

  /** The entries of a table. One that is named by its path need not exist. */
  static CacheScope of(TableReference target) {
    return spark -> {
      CachedTable table;
      try {
        table = CachedTable.of(spark, target);
      } catch (AnalysisException e) {
        List<String> name = target.name();
        boolean isPath = name.size() == 2 && name.get(1).matches("(?s)(/|[\\w+.-]+:/).*");
        if (isPath && target.isWhole()) {
          return of(name.get(1)).paths(spark);
        } else if (e.errorClass().exists(kind -> kind.matches("(TABLE_OR_VIEW|PATH)_NOT_FOUND"))) {
          throw e.copy(
              e.message()
                  + "\nIf it has been dropped, find its path with LARDER SHOW, and run LARDER EVICT"
                  + " PATH 'path'.",
              e.line(),
              e.startPosition(),
              e.cause(),
              e.errorClass(),
              e.messageParameters(),
              e.context());
        }
        throw e;
      }
      return table.folders();
    };
  }
}
