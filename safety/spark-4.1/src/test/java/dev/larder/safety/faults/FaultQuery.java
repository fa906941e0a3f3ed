package dev.larder.safety.faults;

import java.util.concurrent.locks.LockSupport;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;

/**
 * The queries of a fault run. Each reads the view {@code t} once, and a join also reads {@code u}
 * once, so that each table gives one version. Every answer differs between the versions.
 */
enum FaultQuery {
  ALL("filter", Sql.digestWhere("true")),
  RANGE("filter", Sql.digestWhere("id BETWEEN 9000 AND 9100")),
  RARE("filter", Sql.digestWhere("h > 9000000000000000000")),
  EITHER("filter", Sql.digestWhere("s = 'v7' OR n[0] IS NULL")),
  /** Its task pauses in each row group, so that rewrites fall between two of them. */
  SLOW("slow scan", "SELECT bit_xor(xxhash64(pause(id), h)) FROM t"),
  GROUPS("aggregate", "SELECT s, count(*), sum(id), min(h), max(h) FROM t GROUP BY s"),
  BROADCAST("broadcast join", Sql.join("BROADCAST(u)")),
  SHUFFLE("shuffle join", Sql.join("MERGE(u)"));

  private static final long PAUSE_NANOS = 400_000_000;

  final String kind;
  final String sql;

  FaultQuery(String kind, String sql) {
    this.kind = kind;
    this.sql = sql;
  }

  boolean isJoin() {
    return this == BROADCAST || this == SHUFFLE;
  }

  /** Prepares a session. Each file is one split, since two tasks may see two versions of it. */
  static void prepare(SparkSession spark, boolean pauses) {
    spark.conf().set("spark.sql.files.minPartitionNum", 1);
    // Larder then takes these tables for large enough to filter a shuffle join by its keys.
    spark.conf().set("spark.sql.files.openCostInBytes", 1024);
    UDF1<Long, Long> pause =
        id -> {
          if (pauses && id % Sources.GROUP_ROWS == 1 && id < 2 * Sources.GROUP_ROWS) {
            LockSupport.parkNanos(PAUSE_NANOS);
          }
          return id;
        };
    spark.udf().register("pause", pause, DataTypes.LongType);
  }

  private static final class Sql {
    static String digestWhere(String filter) {
      return "SELECT count(*), bit_xor(xxhash64(id, h, s, n))"
          + " FROM (SELECT /*+ COALESCE(1) */ * FROM t WHERE %s)".formatted(filter);
    }

    static String join(String hint) {
      return "SELECT /*+ %s */ count(*), sum(t.id), max(u.h), sum(t.id * u.id)".formatted(hint)
          + " FROM t JOIN u ON t.h = u.h WHERE u.s = 'v7' AND u.id BETWEEN 8000 AND 12000";
    }
  }
}
