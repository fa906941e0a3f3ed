/**
 * Apache Iceberg's Parquet files as a table format. A task enters Larder at {@link
 * dev.larder.spark.internal.table.iceberg.IcebergScanRdd}, and Iceberg's own readers decode. Its
 * classes are called by name, since Iceberg is optional. Internal: may change in any release.
 */
@NullMarked
package dev.larder.spark.internal.table.iceberg;

import org.jspecify.annotations.NullMarked;
