package dev.larder.internal.integration.formats;

import static org.junit.Assert.assertEquals;

import dev.larder.internal.integration.console.Console;
import java.util.List;

/** The class loader that a jar ends up in. */
enum Loader {
  /** The jar is in Spark's {@code jars/}, or on an extra class path. */
  SYSTEM,
  /** The jar comes by {@code --jars} or {@code --packages}. */
  CHILD;

  void assertHasLarder(Console application) throws Exception {
    assertHas(application, "dev.larder.spark.LarderPlugin");
  }

  void assertHasFormats(Console application) throws Exception {
    assertHas(application, "org.apache.spark.sql.delta.DeltaParquetFileFormat");
    assertHas(application, "org.apache.iceberg.spark.SparkCatalog");
  }

  private void assertHas(Console application, String className) throws Exception {
    assertEquals(
        className + " on the driver and on the executor",
        List.of(name(), name()),
        application.run("loaders", className).rows());
  }
}
