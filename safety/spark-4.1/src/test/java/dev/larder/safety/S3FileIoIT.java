package dev.larder.safety;

import static dev.larder.spark.testing.Messages.assertSays;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.TableFormat;
import dev.larder.spark.testing.Twins;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.GlobalStorageStatistics;
import org.junit.Test;

/**
 * Iceberg's S3FileIO against S3Proxy on loopback, with no Hadoop file system for the scheme. The
 * table's metadata is local, so a catalog with the wrong secret can plan a scan and not read it.
 */
public class S3FileIoIT {
  private static final String QUERY = "SELECT sum(id), max(s) FROM %s.db.t";

  @Test
  public void aHitNeedsTheTablesCredentialsAndOutlivesTheirToken() throws Exception {
    try (S3Server s3 = new S3Server()) {
      Twins twins = new Twins(LocalSpark.with(TableFormat.SETTINGS));
      String warehouse = LocalSpark.newFolder().toString();
      addCatalog(twins, "first", warehouse, s3, Map.of());
      addCatalog(twins, "renewed", warehouse, s3, Map.of("s3.session-token", "second"));
      addCatalog(twins, "denied", warehouse, s3, Map.of("s3.secret-access-key", "wrong"));
      addCatalog(twins, "keyed", warehouse, s3, Map.of("s3.sse.type", "kms"));
      twins.stock.sql(
          "CREATE TABLE first.db.t USING iceberg TBLPROPERTIES ('write.data.path' = 's3://bucket/t', %s) AS SELECT id, string(id) AS s FROM range(0, 50000, 1, 1)"
              .formatted(TableFormat.ICEBERG.modern));
      twins.stock.sql("DELETE FROM first.db.t WHERE id % 7 = 0");

      Run cold = twins.same(QUERY.formatted("first"));
      assertEquals("two columns and the deletes", 3, cold.metric("larderMisses"));
      long before = bytesRead();
      assertTrue(before > 0);
      Run warm = Run.of(twins.larder.sql(QUERY.formatted("renewed")));
      assertEquals(cold.rows(), warm.rows());
      assertEquals(3, warm.metric("larderHits"));
      assertEquals("bytes by Iceberg's own counter", before, bytesRead());

      twins.failsAlike(spark -> spark.sql(QUERY.formatted("denied")));
      assertSays(
          twins.same(QUERY.formatted("keyed")).plan().toString(),
          "NotCachedByLarder: it is encrypted, since s3.sse.type is kms");

      assertEquals(42_857, twins.larder.sql("LARDER WARM TABLE first.db.t").head().getLong(0));
      assertTrue(twins.larder.sql("LARDER EVICT TABLE first.db.t").head().getLong(2) >= 3);
      assertEquals(3, twins.same(QUERY.formatted("first")).metric("larderMisses"));

      String file =
          twins.stock.sql("SELECT file_path FROM first.db.t.data_files").head().getString(0);
      s3.client.deleteObject(
          request -> request.bucket("bucket").key(file.replace("s3://bucket/", "")));
      twins.failsAlike(spark -> spark.sql(QUERY.formatted("first")));
    }
  }

  private static long bytesRead() {
    return GlobalStorageStatistics.INSTANCE.get("s3").getLong("bytesRead");
  }

  private static void addCatalog(
      Twins twins, String name, String warehouse, S3Server s3, Map<String, String> own) {
    Map<String, String> properties = new HashMap<>();
    properties.put("type", "hadoop");
    properties.put("warehouse", warehouse);
    properties.put("cache-enabled", "false");
    properties.put("io-impl", "org.apache.iceberg.io.ResolvingFileIO");
    properties.put("client.region", "us-east-1");
    properties.put("s3.endpoint", s3.endpoint);
    properties.put("s3.path-style-access", "true");
    properties.put("s3.access-key-id", "test");
    properties.put("s3.secret-access-key", "test");
    properties.put("s3.session-token", "first");
    properties.putAll(own);
    twins.set("spark.sql.catalog." + name, "org.apache.iceberg.spark.SparkCatalog");
    properties.forEach((key, value) -> twins.set("spark.sql.catalog." + name + "." + key, value));
  }
}
