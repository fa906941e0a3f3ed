package dev.larder.spark.internal.settings;

import dev.larder.internal.host.NodeCaches;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Every setting of the plugin. */
public final class SparkSettings {
  static final String PREFIX = "spark.larder.";

  private static final List<Declared> ALL = new ArrayList<>();

  /**
   * The defaults of Spark's own that Larder changes. Spark keeps 100 generated classes, which is a
   * handful of queries. With scans served from the cache, compiling the others again and warming
   * them up again is a large part of what is left.
   */
  public static final Map<String, String> SPARK_DEFAULTS =
      Map.of("spark.sql.codegen.cache.maxEntries", "1000");

  public static final Declared ENABLED =
      declare(
          "enabled",
          ValueType.FLAG,
          "true",
          Scope.SESSION,
          "`false` leaves the session's plans exactly as Spark makes them");
  public static final Declared CACHE =
      declare(
          "cache.enabled",
          ValueType.FLAG,
          "true",
          Scope.SESSION,
          "With `false`, scans use indexes but not the cache");
  public static final Declared CONTENT =
      declare(
          "cache.content",
          ValueType.choice("decoded", "raw"),
          "decoded",
          Scope.SESSION,
          "With `raw`, scans cache the files' own bytes, and decode them at each read");
  public static final Declared TABLES =
      declare(
          "cache.tables",
          ValueType.NAMES,
          "",
          Scope.SESSION,
          "The only tables that are cached: `t`, `db.t`, or a folder above the files."
              + " Empty means all");
  public static final Declared NAMESPACE =
      declare(
          "cache.namespace",
          ValueType.ANY_TEXT,
          "",
          Scope.SESSION,
          "A session sees only the entries that were cached under the same text");
  public static final Declared JOIN_FILTERS =
      declare(
          "joinFilters.enabled",
          ValueType.FLAG,
          "true",
          Scope.SESSION,
          "Whether scans drop the rows that a broadcast join would discard");
  public static final Declared AFFINITY =
      declare(
          "affinity.enabled",
          ValueType.FLAG,
          "true",
          Scope.SESSION,
          "Whether each split goes to the same node every time");
  public static final Declared INDEXES =
      declare(
          "index.enabled",
          ValueType.FLAG,
          "true",
          Scope.SESSION,
          "Whether scans use indexes",
          "spark.sql.oap.oindex.enabled");
  public static final Declared DISABLED_INDEXES =
      declare(
          "index.disabled",
          ValueType.NAMES,
          "",
          Scope.SESSION,
          "Indexes that are not used. `DISABLE OINDEX` adds to it",
          "spark.sql.oap.oindex.disable.list");
  public static final Declared INDEX_DIRECTORY =
      declare(
          "index.directory",
          ValueType.LOCATION,
          "",
          Scope.SESSION,
          "Keeps indexes here and not in each table's `_larder` folder, as for read-only"
              + " data. Queries need the same value",
          "spark.sql.oap.index.directory");
  public static final Declared INDEX_MAX_SHARE =
      declare(
          "index.maxShare",
          ValueType.SHARE,
          "0.05",
          Scope.SESSION,
          "A split is scanned if a search finds more than this share of its rows, and more"
              + " than 256",
          "spark.sql.oap.statistics.fullScanThreshold");
  public static final Declared CACHE_DIR =
      declare(
          "cache.dir",
          ValueType.LOCAL_PATH,
          "",
          Scope.APPLICATION,
          "The cache's folder where no service runs. Empty chooses by the node");
  public static final Declared CACHE_SIZE =
      declare(
          "cache.size",
          ValueType.SIZE,
          "",
          Scope.APPLICATION,
          "Its size. Empty chooses by the node");
  public static final Declared SERVICE_DIR =
      declare(
          "service.dir",
          ValueType.LOCAL_PATH,
          NodeCaches.SERVICE_DIR.toString(),
          Scope.APPLICATION,
          "Where executors look for `larder serve`, unless YARN names a service. If it is not set, `LARDER_SERVICE_DIR` replaces the default");
  public static final Declared LIFETIME =
      declare(
          "cache.lifetime",
          ValueType.choice("node", "application"),
          "node",
          Scope.APPLICATION,
          "With `application`, the entries that this application fills go when it ends. It"
              + " still hits its user's other entries");
  public static final Declared SHUTDOWN_TIMEOUT =
      declare(
          "fill.shutdownTimeout",
          ValueType.MILLIS,
          "30s",
          Scope.APPLICATION,
          "How long a stopping application goes on with the fills behind its last queries."
              + " `0s` drops them");
  public static final Declared NUMA =
      declare(
          "numa.enabled",
          ValueType.FLAG,
          "false",
          Scope.APPLICATION,
          "Whether executors on YARN are bound to NUMA nodes",
          "spark.yarn.numa.enabled");
  public static final Declared NUMA_MEMORY =
      declare(
          "numa.memory",
          ValueType.choice("preferred", "strict"),
          "preferred",
          Scope.APPLICATION,
          "With `strict`, a bound executor never takes memory from another NUMA node");

  private enum Scope {
    SESSION,
    APPLICATION
  }

  private SparkSettings() {}

  public static List<Declared> all() {
    return List.copyOf(ALL);
  }

  private static Declared declare(
      String name, ValueType type, String byDefault, Scope scope, String meaning, String... twins) {
    Declared setting =
        new Declared(
            PREFIX + name, type, byDefault, scope == Scope.SESSION, meaning, List.of(twins));
    ALL.add(setting);
    return setting;
  }
}
