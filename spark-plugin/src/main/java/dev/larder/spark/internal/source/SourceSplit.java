package dev.larder.spark.internal.source;

import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.table.FillSource;
import dev.larder.spark.internal.table.FormatReader;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import dev.larder.spark.internal.table.TableSplit;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A split whose format's readers take their bytes from a {@link SourceInput}. They then get the
 * footer from the cache, and a fill that follows a query does not ask a remote source again.
 */
public abstract class SourceSplit implements TableSplit {
  private final SourceFile file;
  private final ColumnDecoder decoder;
  private final Spool.Area spools;
  private final ScanMetrics metrics;
  private @Nullable Map<String, Long> stringBytes;

  protected SourceSplit(
      SourceFile file, ColumnDecoder decoder, Spool.Area spools, ScanMetrics metrics) {
    this.file = file;
    this.decoder = decoder;
    this.spools = spools;
    this.metrics = metrics;
  }

  /** Opens the reader that the scan would have without Larder. No group means the whole split. */
  protected abstract RowGroupReader openStock(List<RowGroup> groups, SourceInput input);

  /** Opens the reader of an inline fill, which a task may keep ready from split to split. */
  protected RowGroupReader decode(List<Integer> columns, List<RowGroup> groups, SourceInput input) {
    return decoder.open(columns, groups, input);
  }

  @Override
  public final SourceFile file() {
    return file;
  }

  @Override
  public final FormatReader read(List<Integer> columns, List<RowGroup> groups) {
    return open(true, input -> decode(columns, groups, input));
  }

  @Override
  public final FormatReader readAsStock(List<RowGroup> groups, boolean mayFill) {
    return open(mayFill, input -> openStock(groups, input));
  }

  @Override
  public final FormatReader readOversized(List<RowGroup> groups) {
    return open(file.newInput(metrics), false, input -> openStock(groups, input));
  }

  @Override
  public final long bytesPerRow(int column) {
    if (stringBytes == null) {
      stringBytes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
      try (SourceInput input = file.newInput()) {
        input.allowOnlyFooter();
        stringBytes.putAll(file.format().stringBytes(input));
      } catch (IOException | RuntimeException footerIsNotAtHand) {
        return 0;
      }
    }
    return stringBytes.getOrDefault(decoder.nameInFile(column), 0L) / file.rows();
  }

  /** Adds what an input has fetched from the source since the last call to the scan's metric. */
  protected final void countSourceBytes(SourceInput input) {
    metrics.add(ScanMetrics.SOURCE_BYTES, input.takeBytesRead());
  }

  /** Opens one of the format's readers on an input. */
  protected interface Opener<E extends Exception> {
    RowGroupReader open(SourceInput input) throws E;
  }

  protected final <E extends Exception> FormatReader open(boolean mayFill, Opener<E> opener)
      throws E {
    return open(file.newInput(), mayFill, opener);
  }

  private <E extends Exception> FormatReader open(
      SourceInput input, boolean mayFill, Opener<E> opener) throws E {
    try {
      if (mayFill && !file.isLocal()) {
        input.keepIn(new Spool(spools));
      }
      return new Reader(opener.open(input), input);
    } catch (Throwable e) {
      countSourceBytes(input);
      input.close();
      throw e;
    }
  }

  /** A reader, together with the input that it reads and that a fill may reuse. */
  private final class Reader implements FormatReader {
    private final RowGroupReader reader;
    private final SourceInput input;

    Reader(RowGroupReader reader, SourceInput input) {
      this.reader = reader;
      this.input = input;
    }

    @Override
    public @Nullable Object next() {
      return reader.next();
    }

    @Override
    public boolean hasReadData() {
      return input.hasReadData();
    }

    @Override
    public FillSource closeForFill() {
      try {
        closeReader();
        input.disconnect();
        return new SourceFill(decoder, file, input);
      } catch (Throwable e) {
        input.close();
        throw e;
      }
    }

    @Override
    public void close() {
      try (input) {
        closeReader();
      }
    }

    private void closeReader() {
      reader.close();
      countSourceBytes(input);
    }
  }
}
