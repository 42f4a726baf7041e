// Replays controls through a MuJoCo model: replay MODEL < controls > positions.
// For each step it reads one value per actuator and writes all generalised positions, as doubles.

#include <mujoco/mujoco.h>
#include <stdio.h>

int main(int argc, char** argv) {
  char error[1000] = "usage: replay MODEL";
  mjModel* model = argc == 2 ? mj_loadXML(argv[1], NULL, error, sizeof error) : NULL;
  if (model == NULL) {
    fprintf(stderr, "%s\n", error);
    return 1;
  }
  mjData* data = mj_makeData(model);
  while (fread(data->ctrl, sizeof(mjtNum), model->nu, stdin) == (size_t)model->nu) {
    mj_step(model, data);
    fwrite(data->qpos, sizeof(mjtNum), model->nq, stdout);
  }
  mj_deleteData(data);
  mj_deleteModel(model);
  return 0;
}
