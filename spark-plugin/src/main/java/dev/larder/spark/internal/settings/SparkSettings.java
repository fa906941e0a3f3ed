package dev.larder.spark.internal.settings;

import dev.larder.internal.host.Defaults;
import dev.larder.internal.host.NodeCaches;
import dev.larder.internal.settings.Setting;
import dev.larder.internal.settings.SettingGroup;
import dev.larder.internal.settings.ValueType;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** Every setting of the plugin. An alias is the name that OAP has for the same setting. */
public final class SparkSettings {
  public static final String PREFIX = "spark.larder.";

  private static final SettingGroup GROUP = new SettingGroup(PREFIX);

  /**
   * The defaults of Spark's own that Larder changes. Spark keeps 100 generated classes, which is a
   * handful of queries. With scans served from the cache, compiling the others again and warming
   * them up again is a large part of what is left.
   */
  public static final Map<String, String> SPARK_DEFAULTS =
      Map.of("spark.sql.codegen.cache.maxEntries", "1000");

  public static final Setting<Boolean> ENABLED =
      GROUP
          .declare("enabled", ValueType.FLAG)
          .byDefault("true")
          .perSession()
          .meaning("`false` leaves the session's plans exactly as Spark makes them");
  public static final Setting<Boolean> CACHE =
      GROUP
          .declare("cache.enabled", ValueType.FLAG)
          .byDefault("true")
          .perSession()
          .meaning("With `false`, scans use indexes but not the cache");
  public static final Setting<String> CONTENT =
      GROUP
          .declare("cache.content", ValueType.choice("decoded", "raw"))
          .byDefault("decoded")
          .perSession()
          .meaning("With `raw`, scans cache the files' own bytes, and decode them at each read");
  public static final Setting<Boolean> COMPACT =
      GROUP
          .declare("cache.compact", ValueType.FLAG)
          .byDefault("false")
          .perSession()
          .meaning(
              "Whether fills compress the strings that a dictionary does not suit. They then take"
                  + " about half the room, and longer to fill and to decode");

  public static final Setting<String> TABLES =
      GROUP
          .declare("cache.tables", ValueType.NAMES)
          .perSession()
          .meaning(
              "The only tables that are cached: `t`, `db.t`, or a folder above the files."
                  + " Empty means all");
  public static final Setting<String> NAMESPACE =
      GROUP
          .declare("cache.namespace", ValueType.TEXT)
          .perSession()
          .meaning("A session sees only the entries that were cached under the same text");
  public static final Setting<Boolean> JOIN_FILTERS =
      GROUP
          .declare("joinFilters.enabled", ValueType.FLAG)
          .byDefault("true")
          .perSession()
          .meaning("Whether scans drop the rows that a join would discard");
  public static final Setting<Boolean> COMPUTE =
      GROUP
          .declare("compute.enabled", ValueType.FLAG)
          .byDefault("true")
          .perSession()
          .meaning(
              "Whether the filters, joins and aggregates above a scan run in Larder's kernels");

  public static final Setting<Boolean> AFFINITY =
      GROUP
          .declare("affinity.enabled", ValueType.FLAG)
          .byDefault("true")
          .perSession()
          .meaning("Whether each split goes to the same node every time");
  public static final Setting<Boolean> INDEXES =
      GROUP
          .declare("index.enabled", ValueType.FLAG)
          .byDefault("true")
          .perSession()
          .aliases("spark.sql.oap.oindex.enabled", "spark.sql.oap.oindex.enable")
          .meaning("Whether scans use indexes");
  public static final Setting<String> DISABLED_INDEXES =
      GROUP
          .declare("index.disabled", ValueType.NAMES)
          .perSession()
          .aliases("spark.sql.oap.oindex.disable.list")
          .meaning("Indexes that are not used. `DISABLE OINDEX` adds to it");
  public static final Setting<String> INDEX_DIRECTORY =
      GROUP
          .declare("index.directory", ValueType.LOCATION)
          .perSession()
          .aliases("spark.sql.oap.index.directory")
          .meaning(
              "Keeps indexes here and not in each table's `_larder` folder, as for read-only"
                  + " data. Queries need the same value");
  public static final Setting<Double> INDEX_MAX_SHARE =
      GROUP
          .declare("index.maxShare", ValueType.SHARE)
          .byDefault("0.05")
          .perSession()
          .aliases("spark.sql.oap.statistics.fullScanThreshold")
          .meaning(
              "A split is scanned if a search finds more than this share of its rows, and more"
                  + " than 256");
  public static final Setting<Path> CACHE_DIR =
      GROUP
          .declare("cache.dir", ValueType.LOCAL_PATH)
          .meaning("The cache's folder where no service runs. Empty chooses by the node");
  public static final Setting<Long> CACHE_SIZE =
      GROUP.declare("cache.size", ValueType.SIZE).meaning("Its size. Empty chooses by the node");
  public static final Setting<Long> CACHE_RESERVE =
      GROUP
          .declare("cache.reserve", ValueType.SIZE)
          .meaning("The free space that it leaves on its file system. Empty chooses by the node");
  public static final Setting<Duration> TIME_TO_LIVE =
      GROUP
          .declare("cache.timeToLive", ValueType.LIFETIME)
          .byDefault(Defaults.TIME_TO_LIVE.toDays() + "d")
          .meaning("How long an entry may lie unused in it");
  public static final Setting<Path> SERVICE_DIR =
      GROUP
          .declare("service.dir", ValueType.LOCAL_PATH)
          .byDefault(NodeCaches.SERVICE_DIR.toString())
          .meaning(
              "Where executors look for `larder serve`, unless YARN names a service. If it is not set, `LARDER_SERVICE_DIR` replaces the default");
  public static final Setting<String> LIFETIME =
      GROUP
          .declare("cache.lifetime", ValueType.choice("node", "application"))
          .byDefault("node")
          .meaning(
              "With `application`, the entries that this application fills go when it ends. It"
                  + " still hits its user's other entries");
  public static final Setting<Duration> SHUTDOWN_TIMEOUT =
      GROUP
          .declare("fill.shutdownTimeout", ValueType.TIMEOUT)
          .byDefault("3s")
          .meaning(
              "How long a stopping application goes on with the fills behind its last queries."
                  + " `0s` drops them. An exit without `spark.stop()` waits 5 s at most");
  public static final Setting<Boolean> NUMA =
      GROUP
          .declare("numa.enabled", ValueType.FLAG)
          .byDefault("false")
          .aliases("spark.yarn.numa.enabled", "spark.yarn.numa.enable")
          .meaning("Whether executors on YARN are bound to NUMA nodes");
  public static final Setting<String> NUMA_MEMORY =
      GROUP
          .declare("numa.memory", ValueType.choice("preferred", "strict"))
          .byDefault("preferred")
          .meaning("With `strict`, a bound executor never takes memory from another NUMA node");

  private SparkSettings() {}

  public static SettingGroup group() {
    return GROUP;
  }
}
