package dev.larder.spark.internal.plan;

import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.ui.ScanEvent;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.execution.FileSourceScanExec;

/** How Larder's tab names the table of a file scan: by its name, or else by its folder. */
final class TableLabel {
  private TableLabel() {}

  static String of(FileSourceScanExec scan) {
    if (scan.tableIdentifier().isDefined()) {
      return ScanEvent.nameOf(scan.tableIdentifier().get());
    }
    List<SourcePath> roots =
        Scala.<Path>toJava(scan.relation().location().rootPaths()).stream()
            .limit(2)
            .map(root -> SourcePath.of(root.toUri()))
            .toList();
    if (roots.isEmpty()) {
      return "(no files)";
    }
    return (roots.size() == 1 ? roots.get(0) : roots.get(0).table()).toString();
  }
}
