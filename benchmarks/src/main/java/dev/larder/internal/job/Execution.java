package dev.larder.internal.job;

import org.jspecify.annotations.Nullable;

/**
 * The measurements of one run of one query.
 *
 * @param millis the time from the SQL text to the collected rows
 * @param driverMillis the part of that time in which no Spark job of the query's own ran, or null
 *     in the report of an earlier release
 * @param fillMillis how long the cache went on filling after that
 * @param cpuMillis the CPU time of the executor's whole process, the fill included
 * @param sourceBytes the bytes read from the source, by Hadoop's counters, or those that an S3
 *     server was asked for; the fill is included
 * @param sourceRequests the requests to the source, by the same counters; HDFS counts the calls to
 *     its NameNode, and the local file system none
 */
public record Execution(
    String query,
    Round round,
    double millis,
    @Nullable Double driverMillis,
    double fillMillis,
    double cpuMillis,
    long sourceBytes,
    long sourceRequests,
    long cacheGrowthBytes,
    ScanFigures scans) {

  /** The time until the rows were collected and the last fill had ended. */
  public double withFillMillis() {
    return millis + fillMillis;
  }
}
