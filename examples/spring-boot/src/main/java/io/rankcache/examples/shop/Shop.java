package io.rankcache.examples.shop;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;

/** The application. Its caches are set in {@code application.properties}. */
@SpringBootApplication
@EnableCaching
public class Shop {
  /** Serves on 127.0.0.1:8080. */
  public static void main(String[] arguments) {
    SpringApplication.run(Shop.class, arguments);
  }
}
