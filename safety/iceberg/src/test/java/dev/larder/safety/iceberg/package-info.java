/**
 * Runs Iceberg's own suites of reads with Larder on. They run against Iceberg's runtime jar, as
 * users' queries do, and each partition is read in advance so that the rows they check are hits.
 */
package dev.larder.safety.iceberg;
