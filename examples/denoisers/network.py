import torch

import restore

NETWORK = torch.jit.load("network.pt").eval()  # it takes a batch of images and their noise level


class Network(restore.Denoiser):
    name = "network"

    def denoise(self, image, sigma):
        batch = torch.atleast_3d(torch.from_numpy(image)).permute(2, 0, 1)[None].float()
        with torch.no_grad():
            return NETWORK(batch, torch.tensor(sigma))[0].permute(1, 2, 0).reshape(image.shape).numpy()
