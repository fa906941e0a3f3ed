package dev.larder.safety.iceberg;

import dev.larder.spark.testing.Hooks;
import net.bytebuddy.asm.Advice;
import org.apache.hadoop.conf.Configuration;
import org.apache.iceberg.hadoop.HadoopInputFile;
import org.apache.iceberg.io.InputFile;

/**
 * Some suites read through a FileIO that exists only in Iceberg's tests, and that Larder would
 * leave alone. This makes it give the same input files as HadoopFileIO does.
 */
public final class HadoopInputs {
  public static final Configuration CONF = new Configuration();

  private HadoopInputs() {}

  static void install() {
    Hooks.install(
        OnInput.class, "org.apache.iceberg.spark.source.TestTables$LocalFileIO", "newInputFile");
  }

  static final class OnInput {
    @Advice.OnMethodExit
    static void exit(@Advice.Return(readOnly = false) InputFile file) {
      file = HadoopInputFile.fromLocation(file.location(), CONF);
    }
  }
}
