/* Times the system's libGLU. Each input line is "width height depth format type"; each answer is
 * milliseconds. The GL calls that libGLU makes are answered here, so no context or upload is timed. */
#include <GL/glu.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { LONGEST_SIDE = 65536, INPUT_WORDS = 1 << 24 };

const GLubyte *glGetString(GLenum name) { return (const GLubyte *)(name == GL_VERSION ? "2.1" : ""); }
void glGetIntegerv(GLenum name, GLint *value) {
  *value = name == GL_MAX_TEXTURE_SIZE ? LONGEST_SIDE : name == GL_UNPACK_ALIGNMENT || name == GL_PACK_ALIGNMENT;
}
void glGetTexLevelParameteriv(GLenum target, GLint level, GLenum name, GLint *value) { *value = 1; }
void glPixelStorei(GLenum name, GLint value) {}
void glTexImage1D(GLenum t, GLint l, GLint i, GLsizei w, GLint b, GLenum f, GLenum y, const void *p) {}
void glTexImage2D(GLenum t, GLint l, GLint i, GLsizei w, GLsizei h, GLint b, GLenum f, GLenum y, const void *p) {}
void glTexImage3D(GLenum t, GLint l, GLint i, GLsizei w, GLsizei h, GLsizei d, GLint b, GLenum f, GLenum y, const void *p) {}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

int main(void) {
  /* Noise that also reads as ordinary floats. */
  float *pixels = malloc(INPUT_WORDS * sizeof *pixels);
  for (int i = 0; i < INPUT_WORDS; i++) pixels[i] = (float)rand() / RAND_MAX;
  int width, height, depth, format, type;
  while (scanf("%d %d %d %d %d", &width, &height, &depth, &format, &type) == 5) {
    double start = now();
    int error = depth > 1    ? gluBuild3DMipmaps(GL_TEXTURE_3D, GL_RGBA, width, height, depth, format, type, pixels)
                : height > 1 ? gluBuild2DMipmaps(GL_TEXTURE_2D, GL_RGBA, width, height, format, type, pixels)
                             : gluBuild1DMipmaps(GL_TEXTURE_1D, GL_RGBA, width, format, type, pixels);
    if (error) return 1;
    printf("%f\n", now() - start);
    fflush(stdout);
  }
  return 0;
}
