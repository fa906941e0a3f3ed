package dev.larder.internal.objectstore;

import java.util.LinkedHashMap;
import java.util.Map;

/** The settings of an S3 server on loopback, and of the S3A that reads from it. */
public record S3Settings(String key, String secret) {
  /** S3Proxy's properties, for objects that it keeps as files in a folder. */
  public Map<String, String> ofS3Proxy(int port, String folder) {
    return Map.of(
        "s3proxy.endpoint", "http://127.0.0.1:" + port,
        "s3proxy.authorization", "aws-v2-or-v4",
        "s3proxy.identity", key,
        "s3proxy.credential", secret,
        "s3proxy.ignore-unknown-headers", "true",
        "jclouds.provider", "filesystem",
        "jclouds.filesystem.basedir", folder,
        "jclouds.identity", key,
        "jclouds.credential", secret);
  }

  /**
   * Spark's settings for S3A. They name the region and the only source of credentials, so that the
   * client asks no other host for either. All that affects reading is left at its default.
   */
  public Map<String, String> ofSpark(String endpoint) {
    Map<String, String> settings = new LinkedHashMap<>();
    Map.of(
            "endpoint", endpoint,
            "endpoint.region", "us-east-1",
            "path.style.access", "true",
            "connection.ssl.enabled", "false",
            "access.key", key,
            "secret.key", secret,
            "aws.credentials.provider", "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
            "cross.region.access.enabled", "false",
            "create.conditional.enabled", "false")
        .forEach((name, value) -> settings.put("spark.hadoop.fs.s3a." + name, value));
    // Hadoop 3.3 would delete folders' markers after each write, a request that S3Proxy never
    // answers. Later releases keep them by default.
    settings.put("spark.hadoop.fs.s3a.directory.marker.retention", "keep");
    return settings;
  }
}
