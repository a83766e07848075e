package io.rankcache.jcache;

import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import javax.cache.Cache;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.management.CacheMXBean;
import javax.management.JMException;
import javax.management.ObjectName;

/** Registers a cache's configuration and statistics MXBeans, and is the configuration bean. */
final class Management implements CacheMXBean {
  private static final Pattern RESERVED = Pattern.compile("[,:=\n*?\"]");

  private final Cache<?, ?> cache;
  private final CompleteConfiguration<?, ?> configuration;
  private final Statistics statistics;

  /** The beans registered here. No other is unregistered, as it may be another cache's. */
  private final Set<ObjectName> registered = new HashSet<>();

  private volatile boolean managed;

  Management(Cache<?, ?> cache, CompleteConfiguration<?, ?> configuration, Statistics statistics) {
    this.cache = cache;
    this.configuration = configuration;
    this.statistics = statistics;
  }

  void enableManagement(boolean enabled) {
    managed = enabled;
    expose("CacheConfiguration", this, enabled);
  }

  void enableStatistics(boolean enabled) {
    statistics.enable(enabled);
    expose("CacheStatistics", statistics, enabled);
  }

  @Override
  public String getKeyType() {
    return configuration.getKeyType().getName();
  }

  @Override
  public String getValueType() {
    return configuration.getValueType().getName();
  }

  @Override
  public boolean isReadThrough() {
    return configuration.isReadThrough();
  }

  @Override
  public boolean isWriteThrough() {
    return configuration.isWriteThrough();
  }

  @Override
  public boolean isStoreByValue() {
    return configuration.isStoreByValue();
  }

  @Override
  public boolean isStatisticsEnabled() {
    return statistics.isEnabled();
  }

  @Override
  public boolean isManagementEnabled() {
    return managed;
  }

  private synchronized void expose(String type, Object bean, boolean exposed) {
    try {
      var name =
          new ObjectName(
              "javax.cache:type="
                  + type
                  + ",CacheManager="
                  + safe(cache.getCacheManager().getURI().toString())
                  + ",Cache="
                  + safe(cache.getName()));
      if (exposed && !registered.contains(name)) {
        ManagementFactory.getPlatformMBeanServer().registerMBean(bean, name);
        registered.add(name);
      } else if (!exposed && registered.remove(name)) {
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
      }
    } catch (JMException e) {
      Support.LOG.log(
          Level.WARNING, "Could not update the " + type + " bean of " + cache.getName(), e);
    }
  }

  private static String safe(String text) {
    return RESERVED.matcher(text).replaceAll(".");
  }
}
